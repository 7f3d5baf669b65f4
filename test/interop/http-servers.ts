import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { certificate } from '../support/certificate.js';
import { freePort, portOpen } from '../support/peers.js';
import { scratchFolder, start } from '../support/program.js';

export const PAGE = Array.from({ length: 30_000 }, (_, index) => `line ${index}: café\n`).join('');

// An ordinary user's PATH lacks the folder that nginx is in.
const PATH = [process.env.PATH, '/usr/sbin', '/usr/local/sbin'].join(delimiter);

/** Starts a server for the length of the current test, and waits until it listens. */
export async function startServer(command, args, port) {
  const { done } = start(command, args, { env: { PATH } });
  const ended = done.then(({ stdout, stderr }) => `${command} ended: ${stdout}${stderr}`);
  const problem = await Promise.race([portOpen(port), ended]);
  if (problem) throw new Error(problem);
}

/** Runs nginx in `folder` with these files, and `directives` in its `http` block. It waits for `port`. */
async function runNginx(folder, directives, files, port) {
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${kind};`);
  // As one process it keeps its user, so it can read the folder, and leaves no worker behind.
  const configuration = `
    daemon off; master_process off; pid nginx.pid; error_log stderr;
    events {}
    http { access_log off; ${temporary.join(' ')} ${directives} }`;
  for (const [name, content] of Object.entries({ ...files, 'nginx.conf': configuration })) {
    writeFileSync(join(folder, name), content);
  }
  await startServer('nginx', ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'], port);
}

/** Serves PAGE as /page.txt, over http, https and a Unix socket, and stores what is PUT in /files. X-Request counts the requests of a connection. */
export async function startNginx() {
  const folder = scratchFolder();
  const [plain, secure] = [await freePort(), await freePort()];
  const socketPath = join(folder, 'nginx.sock');
  const { key, cert } = certificate(['localhost']);
  // nginx opens its listeners in this order, so all of them are ready once the last port is.
  const directives = `
      server {
        listen unix:${socketPath};
        listen 127.0.0.1:${plain};
        listen 127.0.0.1:${secure} ssl;
        ssl_certificate cert.pem; ssl_certificate_key key.pem;
        root .; default_type text/plain; charset utf-8;
        gzip on; gzip_types text/plain; gzip_proxied any;
        keepalive_requests 5; client_max_body_size 1k;
        add_header X-Request $connection_requests;
        location /files/ { dav_methods PUT; create_full_put_path on; client_max_body_size 16m; }
        location = /moved { return 301 /secure; }
        location = /secure { return 302 https://localhost:${secure}/page.txt; }
        location = /credentials { return 200 "origin=$http_authorization proxy=$http_proxy_authorization"; }
      }`;
  const files = { 'key.pem': key, 'cert.pem': cert, 'page.txt': PAGE };
  await runNginx(folder, directives, files, secure);
  return {
    http: `http://localhost:${plain}`,
    https: `https://localhost:${secure}`,
    tlsOptions: { ca: cert },
    socketPath,
    folder,
  };
}

/** nginx in front of a loopback port, set up as docs/guides/serving.md advises, with connections that it reuses. Returns its own port. */
export async function startReverseProxy(upstream) {
  const port = await freePort();
  const directives = `
    map $http_upgrade $connection_upgrade { default upgrade; '' ''; }
    upstream app { server 127.0.0.1:${upstream}; keepalive 4; keepalive_timeout 5s; }
    server {
      listen 127.0.0.1:${port};
      client_max_body_size 0;
      location / {
        proxy_pass http://app;
        proxy_http_version 1.1;
        proxy_set_header Host $http_host;
        proxy_set_header Upgrade $http_upgrade;
        proxy_set_header Connection $connection_upgrade;
        proxy_set_header X-Forwarded-For $remote_addr;
        proxy_buffering off;
      }
    }`;
  await runNginx(scratchFolder(), directives, {}, port);
  return port;
}

/** Answers 413 as soon as a request begins, and closes with input unread, which resets the connection. */
export async function startRudeServer(scheme) {
  const port = await freePort();
  const { key, cert } = certificate();
  const identity = join(scratchFolder(), 'identity.pem');
  writeFileSync(identity, key + cert);
  const script = `
import socket, ssl
tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
tls.load_cert_chain('${identity}')
server = socket.create_server(('127.0.0.1', ${port}))
while True:
    client, _ = server.accept()
    client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    try:
        if '${scheme}' == 'https': client = tls.wrap_socket(client, server_side=True)
        client.recv(1000)
        client.recv(1000)
        client.sendall(b'HTTP/1.1 413 No\\r\\nConnection: close\\r\\nContent-Length: 2\\r\\n\\r\\nno')
    except OSError: pass
    client.close()`;
  await startServer('python3', ['-c', script], port);
  return { url: `${scheme}://127.0.0.1:${port}`, tlsOptions: { ca: cert } };
}

/** A proxy for the user `me` with the password `secret`, which tunnels only to `connectPort`. Returns its port. */
export async function startTinyproxy(connectPort) {
  const port = await freePort();
  const path = join(scratchFolder(), 'tinyproxy.conf');
  const settings = [
    `Port ${port}`,
    'Listen 127.0.0.1',
    'Timeout 120',
    'BasicAuth me secret',
    `ConnectPort ${connectPort}`,
  ];
  writeFileSync(path, `${settings.join('\n')}\n`);
  await startServer('tinyproxy', ['-d', '-c', path], port);
  return port;
}
