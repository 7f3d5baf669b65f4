// Work on real sockets and processes, which must finish whatever is faked. It is handed core, so that a test can
// decide when that is loaded.

/** `identity` is a `key` and `cert` for localhost. Gives what each transport carried. */
export async function traffic(ae, identity) {
  const echo = (options) => (stream) => {
    const peer = new ae.Handle({ stream, onError() {}, ...options });
    peer.pushRead(ae.line(), (text) => {
      peer.pushWrite(ae.line(), text);
      peer.close();
    });
  };
  const ask = async (server, text, options) => {
    const handle = new ae.Handle({ timeout: 30_000, ...options });
    handle.pushWrite(ae.line(), text);
    const answer = await handle.read(ae.line());
    await handle.close();
    server.stop();
    return answer;
  };
  const plain = await ae.tcpServer({}, echo());
  // The server uses direct mode, and its client uses the layer.
  const secure = await ae.tcpServer({}, echo({ tls: 'accept', tlsOptions: { ...identity, stoppable: false } }));
  const web = await ae.wsServer({}, echo());
  const tlsOptions = { ca: identity.cert, peerName: 'localhost' };
  return [
    await ask(plain, 'tcp', { connect: `localhost:${plain.address.port}` }),
    await ask(secure, 'tls', { connect: secure.address, tls: 'connect', tlsOptions }),
    await ask(web, 'ws', { stream: await ae.wsConnect(`ws://127.0.0.1:${web.address.port}`) }),
    new TextDecoder().decode((await ae.runCommand(['cat'], { input: 'child' })).stdout),
  ].join(' ');
}
