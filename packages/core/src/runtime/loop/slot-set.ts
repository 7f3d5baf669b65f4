/**
 * A set whose members store their own index, which takes a third of a Set's memory. A member can be in only one
 * SlotSet.
 */
export class SlotSet<T extends { slot: number }> {
  /** The members, in no particular order. */
  readonly members: T[] = [];

  /** `member` must not be in the set yet. */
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
