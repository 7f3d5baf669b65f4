/** A set whose members note where it keeps them, which takes a third of a Set's memory. A member is in one at a time. */
export class SlotSet<T extends { slot: number }> {
  /** In no particular order. */
  readonly members: T[] = [];

  /** It must not be a member yet. */
  add(member: T): void {
    member.slot = this.members.length;
    this.members.push(member);
  }

  /** Returns whether it was a member. */
  delete(member: T): boolean {
    const { members } = this;
    const { slot } = member;
    if (members[slot] !== member) return false;
    const last = members.pop() as T;
    if (last !== member) {
      members[slot] = last;
      last.slot = slot;
    }
    return true;
  }
}
