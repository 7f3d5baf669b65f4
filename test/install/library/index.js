// Somebody's library: it depends on core alone, and knows no backend.
import { coroutine, Handle, line, tcpConnect, tcpServer, wsConnect, wsServer } from '@anyevent/core';

export { Handle };

function echo(stream) {
  new Handle({ stream }).readEach(line(), (text, handle) => handle.pushWrite(line(), text));
}

function* ask(stream, text) {
  const handle = new Handle({ stream });
  handle.pushWrite(line(), text);
  const reply = yield* handle.read(line());
  yield* handle.close();
  return reply;
}

/** Sends `text` there and back, over TCP and then over a WebSocket. */
export function roundTrip(text) {
  return coroutine(function* () {
    const tcp = yield* tcpServer({}, echo);
    const ws = yield* wsServer({}, echo);
    const once = yield* ask(yield* tcpConnect(tcp.address), text);
    const twice = yield* ask(yield* wsConnect(`ws://127.0.0.1:${ws.address.port}`), once);
    tcp.stop();
    ws.stop();
    return twice;
  });
}
