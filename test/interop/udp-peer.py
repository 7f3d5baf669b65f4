"""Usage: udp-peer.py GROUP. Waits for a datagram on port 5000, says how it came, and answers to port 5001 of GROUP."""
import socket
import struct
import sys

IP_RECVTTL = 12
group = sys.argv[1]
wire = socket.if_nametoindex('wire')
if ':' in group:
    peer = socket.socket(socket.AF_INET6, socket.SOCK_DGRAM)
    peer.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_RECVHOPLIMIT, 1)
    peer.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_MULTICAST_IF, wire)
    membership = socket.inet_pton(socket.AF_INET6, group) + struct.pack('I', wire)
    peer.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_JOIN_GROUP, membership)
else:
    peer = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    peer.setsockopt(socket.IPPROTO_IP, IP_RECVTTL, 1)
    peer.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
    if group.startswith('239.'):
        own = socket.inet_aton('192.0.2.2')
        peer.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, own)
        peer.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, socket.inet_aton(group) + own)
peer.bind(('', 5000))
print('ready', flush=True)
data, [(_, _, hops)], _, _ = peer.recvmsg(100, 100)
print(data.decode(), 'with ttl', struct.unpack('i', hops)[0], flush=True)
peer.sendto(b'pong', (group, 5001))
