"""Runs a command with one end of a pty, and plays the other end. Usage: terminal.py END DESCRIPTOR MODE COMMAND...

The command gets the END ("master" or "slave") as DESCRIPTOR. In the MODE "raw", nothing is read until a line comes on
standard input: it says how many bytes to read, and their SHA-256 is printed. In the MODE "typing", each line is typed.
In the MODE "exiting", each line is a number: the other end writes the numbers up to it, one a line, and is closed.
The command reports on standard error.
"""
import hashlib, os, pty, sys, tty

end, descriptor, mode, *command = sys.argv[1:]
master, slave = pty.openpty()
if mode == "raw":
    tty.setraw(slave)
theirs, ours = (master, slave) if end == "master" else (slave, master)

if os.fork() > 0:
    # It holds the other end too, because Node aborts at exit if its terminal has hung up.
    if mode != "exiting":
        os.set_inheritable(os.dup2(ours, 10), True)
    # The command keeps this process's id, so that the test can end it.
    os.dup2(theirs, int(descriptor))
    os.execv(command[0], command)

for line in sys.stdin.buffer:
    if mode == "typing":
        os.write(ours, line)
        print("typed", line.decode(), end="", flush=True)
        continue
    if mode == "exiting":
        os.write(ours, b"".join(b"%d\n" % (n + 1) for n in range(int(line))))
        os.close(ours)
        print("exited", flush=True)
        continue
    digest, left = hashlib.sha256(), int(line)
    while left > 0:
        chunk = os.read(ours, left)
        digest.update(chunk)
        left -= len(chunk)
    print("read", digest.hexdigest(), flush=True)
