import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { freePort, portOpen } from '../support/peers.js';
import { launch } from '../support/program.js';

// Debian's /usr/sbin/rabbitmq-server is a wrapper, which insists on the system's user and folders.
const SERVER = '/usr/lib/rabbitmq/bin/rabbitmq-server';

/** Runs a private RabbitMQ for the tests of the current file. Its `url` and its `output` are there once they start. */
export function privateRabbitMq() {
  const broker = {};
  const processes = [];
  let folder = '';

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'anyevent-rabbitmq-'));
    const file = (name, text) => {
      writeFileSync(join(folder, name), text);
      return join(folder, name);
    };
    const [port, nodePort, epmdPort] = await Promise.all([freePort(), freePort(), freePort()]);
    const env = {
      HOME: folder,
      ERL_EPMD_ADDRESS: '127.0.0.1',
      ERL_EPMD_PORT: `${epmdPort}`,
      // The script then becomes the server, instead of starting one that a signal would miss.
      RABBITMQ_ALLOW_INPUT: 'true',
      RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS: '-noinput -start_epmd false -kernel inet_dist_use_interface {127,0,0,1}',
      RABBITMQ_NODENAME: 'anyevent@localhost',
      RABBITMQ_DIST_PORT: `${nodePort}`,
      RABBITMQ_CONF_ENV_FILE: file('env.conf', ''),
      RABBITMQ_CONFIG_FILE: file('rabbitmq.conf', `listeners.tcp.1 = 127.0.0.1:${port}\n`),
      RABBITMQ_ADVANCED_CONFIG_FILE: file('advanced.config', '[].\n'),
      RABBITMQ_ENABLED_PLUGINS_FILE: file('plugins', '[].\n'),
      RABBITMQ_MNESIA_BASE: join(folder, 'data'),
      RABBITMQ_LOG_BASE: folder,
      RABBITMQ_LOGS: '-',
    };
    // Started here, and first, since the one that Erlang would start is a daemon that stays.
    processes.push(launch('epmd', [], { env }));
    await portOpen(epmdPort);
    const server = launch(SERVER, [], { env, cwd: folder });
    processes.push(server);
    await server.printed(/Server startup complete/);
    Object.assign(broker, { url: `amqp://127.0.0.1:${port}`, output: server.output });
  });

  afterAll(async () => {
    for (const each of processes.reverse()) await each.stop();
    rmSync(folder, { recursive: true, force: true });
  });

  return broker;
}
