import { type AnyEventError, type ByteStream, Handle, line } from '@anyevent/core';

const LINE = line({ partial: true });
const MAX_LINE = 4096;
/** A member who falls this many bytes behind is dropped, so that nobody can make the room hoard memory. */
const MAX_BACKLOG = 1024 * 1024;
/** How long a closing connection may go without progress. It bounds the shutdown. */
const LINGER = 2000;
const NAME = /^[\p{L}\p{N}_-]{1,20}$/u;

/** One chat room. It takes any byte stream, so it cannot tell `nc` from a browser. */
export class Room {
  private readonly names = new Map<Handle, string>();
  private guests = 0;

  admit(stream: ByteStream): void {
    const member = new Handle({
      stream,
      maxReadBuffer: MAX_LINE,
      maxWriteBuffer: MAX_BACKLOG,
      linger: LINGER,
      onError: (error) => this.failed(member, error),
      onEof: () => this.dismiss(member, 'left'),
    });
    const name = this.guestName();
    this.broadcast(`* ${name} joined`);
    this.names.set(member, name);
    member.pushWrite(LINE, `* Welcome, ${name}. Type /name NAME to change your name.`);
    member.readEach(LINE, (text) => this.hear(member, text));
  }

  /** Says goodbye, and closes each connection once that has been sent. */
  close(): void {
    this.broadcast('* The server is shutting down.');
    for (const member of this.names.keys()) part(member);
    this.names.clear();
  }

  private hear(member: Handle, raw: string): void {
    // Control characters would be commands to the other members' terminals.
    const text = raw.replace(/\p{Cc}/gu, ' ').trim();
    if (/^\/name( |$)/.test(text)) this.rename(member, text.slice('/name'.length).trim());
    else if (text) this.broadcast(`${this.names.get(member)}: ${text}`);
  }

  private rename(member: Handle, name: string): void {
    if (!NAME.test(name)) member.pushWrite(LINE, '* A name is 1 to 20 letters, digits, - or _.');
    else if (this.isTaken(name)) member.pushWrite(LINE, `* The name ${name} is taken.`);
    else {
      this.broadcast(`* ${this.names.get(member)} is now ${name}`);
      this.names.set(member, name);
    }
  }

  private failed(member: Handle, error: AnyEventError): void {
    if (error.fatal) this.dismiss(member, `was dropped (${error.code})`);
    else member.pushWrite(LINE, '* That line was not UTF-8, so nobody saw it.');
  }

  private dismiss(member: Handle, how: string): void {
    const name = this.names.get(member);
    if (!this.names.delete(member)) return;
    part(member);
    this.broadcast(`* ${name} ${how}`);
  }

  private broadcast(text: string): void {
    for (const member of this.names.keys()) member.pushWrite(LINE, text);
  }

  private guestName(): string {
    do this.guests++;
    while (this.isTaken(`guest${this.guests}`));
    return `guest${this.guests}`;
  }

  private isTaken(name: string): boolean {
    return [...this.names.values()].includes(name);
  }
}

/** `close()`, for a caller who does not care whether the last words arrive. */
function part(member: Handle): void {
  member[Symbol.dispose]();
}
