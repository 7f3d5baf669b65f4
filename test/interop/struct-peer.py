"""Usage: struct-peer.py PORT integers|frames FORMAT

Reads signed integers, or frames whose length counts itself, with the struct module. It prints what it read, and
answers with the integer's complement or the frame's bytes twice.
"""
import socket
import struct
import sys

port, mode, layout = int(sys.argv[1]), sys.argv[2], struct.Struct(sys.argv[3])

with socket.create_connection(("127.0.0.1", port)) as peer, peer.makefile("rb") as source:
    while head := source.read(layout.size):
        (number,) = layout.unpack(head)
        if mode == "integers":
            print(number)
            peer.sendall(layout.pack(~number))
        else:
            body = source.read(number - layout.size)
            print(len(body))
            peer.sendall(layout.pack(layout.size + 2 * len(body)) + 2 * body)
