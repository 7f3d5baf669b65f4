"""The `websockets` package as a client (given a URL) or as a server. It prints what it sees as JSON lines."""
import asyncio
import json
import sys

import websockets

MESSAGES = ["", "grüß 😀", b"\x00\xff", "x" * 300_000, bytes(range(256)) * 4096]


def tell(**facts):
    print(json.dumps(facts), flush=True)


async def client(url):
    async with websockets.connect(url, subprotocols=["v1", "v2"], max_size=None) as socket:
        for message in MESSAGES:
            await socket.send(message)
        echoed = [await socket.recv() for _ in MESSAGES] == MESSAGES
        await socket.send(["in ", "three ", "fragments"])
        joined = await socket.recv()
        await (await socket.ping())
        extensions = [extension.name for extension in socket.extensions]
        tell(protocol=socket.subprotocol, extensions=extensions, echoed=echoed, joined=joined)
        await socket.wait_closed()
        tell(code=socket.close_code, reason=socket.close_reason)


async def echo(socket):
    try:
        await (await socket.ping())
        async for message in socket:
            if message == "please close":
                await socket.close(3001, "as asked")
            else:
                await socket.send(message)
    except websockets.ConnectionClosed:
        pass
    await socket.wait_closed()
    extensions = [extension.name for extension in socket.extensions]
    token = socket.request_headers.get("Authorization")
    tell(token=token, extensions=extensions, code=socket.close_code, reason=socket.close_reason)


async def server():
    async with websockets.serve(echo, "127.0.0.1", 0, subprotocols=["v2"], max_size=None) as listener:
        tell(port=next(iter(listener.sockets)).getsockname()[1])
        await asyncio.Future()


asyncio.run(client(sys.argv[1]) if len(sys.argv) > 1 else server())
