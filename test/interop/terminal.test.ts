// Real ptys, which Python makes.
import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { describeBackends } from '../../packages/conformance/test/backends.js';
import { program, start } from '../support/program.js';

const COUNTING = `Array.from({ length: 60_000 }, (_, index) => index).join()`;
const counting = Array.from({ length: 60_000 }, (_, index) => index).join();

/** Ways to use standard input and close it. Each is sent its `first` line, if it has one. */
const USES = [
  { when: 'after a line', first: 'one\n', source: 'await input.read(ae.line()); await input.close();' },
  { when: 'while it waits', source: 'input.pushRead(ae.line(), () => {}); await ae.sleep(300); input.destroy();' },
  { when: 'at once', source: "ae.io(stream, 'r', () => {}); stream.close();" },
];

/** After `source`, it reads a line through `process.stdin`, once the test has sent that and said so with a signal. */
const handOver = (source) => `
  import { once } from 'node:events';
  const stream = ae.openFd(0);
  const input = new ae.Handle({ stream });
  ${source}
  const go = ae.condvar();
  ae.signal('SIGUSR2', () => go.send());
  console.error('closed');
  await go;
  await ae.sleep(50);
  console.error('next:', String(await once(process.stdin, 'data')).trim());
  process.exit();`;

/** Ways for a Handle to become idle after its first line. */
const IDLE = [
  { when: 'after a read', source: 'await input.read(ae.line());' },
  { when: 'after a loop', source: 'for await (const _ of input.frames(ae.line())) break;' },
  {
    when: 'after stopRead',
    source: 'await new Promise((done) => input.readEach(ae.line(), () => done(input.stopRead())));',
  },
];

/** After `source`, a child reads one line from `fd`, once the test has sent that. The Handle then reads the next. */
const lendToChild = (fd, source, wait = 'await exit') => `
  const input = new ae.Handle({ stream: ae.openFd(${fd}) });
  ${source}
  const script = 'trap "go=1" USR2; echo "child $$ waits" >&2; until [ $go ]; do sleep 0.05; done; read keys; echo "child: $keys" >&2';
  const redirect = ${fd} === 0 ? '' : 'exec < /proc/' + process.pid + '/fd/${fd};';
  const editor = await ae.spawn(['sh', '-c', redirect + script], { stdin: 'inherit', stdout: 'ignore' });
  const exit = ae.condvar();
  ae.child(editor, () => exit.send());
  ${wait};
  input.startRead();
  console.error('parent:', await input.read(ae.line()));
  process.exit();`;

describeBackends((backend) => {
  function onTerminal(end, descriptor, mode, source) {
    const node = [process.execPath, '--input-type=module', '--eval', `import * as ae from '@anyevent/core'; ${source}`];
    const args = ['test/interop/terminal.py', end, descriptor, mode, ...node];
    return start('python3', args, { env: { ANYEVENT_BACKEND: backend } });
  }

  test.for([
    ['master', 9],
    ['slave', 9],
    ['slave', 1],
  ])('a full %s on descriptor %i holds up nothing else, and gets every byte in the end', async ([end, fd]) => {
    const { child, printed, done } = onTerminal(
      end,
      fd,
      'raw',
      `const terminal = new ae.Handle({ stream: ae.openFd(${fd}) });
      terminal.pushWrite(${COUNTING});
      const drained = terminal.drained();
      await ae.sleep(50);
      await ae.runCommand(['true']);
      console.error('went on, drained:', drained.ready);
      await terminal.close();`,
    );
    await printed(/went on, drained: false/);
    child.stdin.end(`${counting.length}\n`);
    const { code, stdout } = await done;
    expect([code, stdout]).toEqual([0, `read ${createHash('sha256').update(counting).digest('hex')}\n`]);
  });

  // On pure, the terminal is opened in a thread that this cannot change.
  test.skipIf(backend === 'pure')("a master gets every byte without Node's private setBlocking", async () => {
    const { child, printed, done } = onTerminal(
      'master',
      9,
      'raw',
      `process.binding('tty_wrap').TTY.prototype.setBlocking = undefined;
      const terminal = new ae.Handle({ stream: ae.openFd(9) });
      (await import('node:fs')).writeSync(2, 'opened');
      terminal.pushWrite(${COUNTING});
      await terminal.close();`,
    );
    await printed(/opened/);
    child.stdin.end(`${counting.length}\n`);
    const { code, stdout } = await done;
    expect([code, stdout]).toEqual([0, `read ${createHash('sha256').update(counting).digest('hex')}\n`]);
  });

  test.for(['master', 'slave'])('a %s that stays full fails a write timeout, and the process ends', async (end) => {
    const { child, printed, done } = onTerminal(
      end,
      9,
      'raw',
      `const terminal = new ae.Handle({ stream: ae.openFd(9), writeTimeout: 100, linger: 100 });
      terminal.pushWrite(${COUNTING});
      await terminal.drained().catch((error) => console.error(error.code));`,
    );
    await printed(/ETIMEDOUT/);
    child.stdin.end();
    expect((await done).code).toBe(0);
  });

  test.for([
    [9, 0],
    [9, 1500],
    [0, 0],
    [0, 1500],
  ])(
    'a master on descriptor %i gives all %i lines of a program that has exited, and then ends',
    async ([fd, count]) => {
      const { child, printed, done } = onTerminal(
        'master',
        fd,
        'exiting',
        `const go = ae.condvar();
      const signal = ae.signal('SIGUSR2', () => go.send());
      console.error('started');
      await go;
      signal.stop();
      const terminal = new ae.Handle({ stream: ae.openFd(${fd}) });
      const lines = [];
      for await (const line of terminal.frames(ae.line())) lines.push(line);
      console.error(lines.join());
      terminal.destroy();`,
      );
      child.stdin.end(`${count}\n`);
      await Promise.all([printed(/started/), printed(/exited/)]);
      child.kill('SIGUSR2');
      const lines = Array.from({ length: count }, (_, index) => index + 1);
      expect(await done).toMatchObject({ code: 0, stderr: `started\n${lines.join()}\n` });
    },
  );

  async function expectChildToGetItsLine({ child, printed }, typed) {
    child.stdin.write('one\n');
    const [, pid] = await printed(/child (\d+) waits/);
    await new Promise((resolve) => child.stdin.write('two\n', resolve));
    if (typed) await printed(typed);
    process.kill(Number(pid), 'SIGUSR2');
    await printed(/child: two/);
    child.stdin.write('three\n');
    await printed(/parent: three/);
  }

  for (const fd of [0, 9]) {
    test.for(IDLE)(`a Handle on descriptor ${fd} that is idle $when leaves the keys to a child`, ({ source }) =>
      expectChildToGetItsLine(onTerminal('slave', fd, 'typing', lendToChild(fd, source)), /typed two/),
    );
  }

  test.for(IDLE)('a Handle on piped standard input that is idle $when leaves the next line to a child', ({ source }) =>
    expectChildToGetItsLine(program(lendToChild(0, source), { backend })),
  );

  test.runIf(backend === 'pure')('an idle Handle leaves the keys to a child in a blocking script', () => {
    const source = lendToChild(0, 'input.read(ae.line()).recv();', 'exit.recv()');
    return expectChildToGetItsLine(onTerminal('slave', 0, 'typing', source), /typed two/);
  });

  test('an idle Handle leaves process.stdin working, and reads on afterwards', async () => {
    const { child, printed } = onTerminal(
      'slave',
      0,
      'typing',
      `const input = new ae.Handle({ stream: ae.openFd(0) });
      await input.read(ae.line());
      console.error('listening');
      const text = await new Promise((resolve) => process.stdin.once('data', resolve));
      process.stdin.pause();
      await new Promise(setImmediate);
      console.error('stdin:', String(text));
      for await (const line of input.frames(ae.line())) console.error('handle:', line);`,
    );
    child.stdin.write('one\n');
    await printed(/listening/);
    child.stdin.write('two\n');
    await printed(/stdin: two/);
    child.stdin.write('three\n');
    await printed(/handle: three/);
  });

  test.for(USES)(
    "standard input that is closed $when leaves a terminal's next line",
    async ({ first = '', source }) => {
      const { child, printed } = onTerminal('slave', 0, 'typing', handOver(source));
      child.stdin.write(first);
      await printed(/closed/);
      child.stdin.write('two\n');
      await printed(/typed two/);
      child.kill('SIGUSR2');
      await printed(/next: two/);
    },
  );

  test.for(USES)("standard input that is closed $when leaves a pipe's next line", async ({ first = '', source }) => {
    const { child, printed } = program(handOver(source), { backend });
    child.stdin.write(first);
    await printed(/closed/);
    await new Promise((resolve) => child.stdin.write('two\n', resolve));
    child.kill('SIGUSR2');
    await printed(/next: two/);
  });
});
