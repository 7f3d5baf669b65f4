// The messages of the `topics` scenario. A client sends '+TOPIC' to subscribe and '-TOPIC' to unsubscribe.

/** The topics that the server publishes to. */
export const TOPICS: readonly string[] = Array.from({ length: 50 }, (_, index) => `topic/${index}`);

/** A topic with so much traffic that a subscriber who stops reading soon reaches `maxWriteBuffer`. */
export const BULK_TOPIC = 'bulk';

/** What the server sends, as JSON. A confirmation has the number that the topic's next message will have. */
export interface TopicEvent {
  kind: 'subscribed' | 'unsubscribed' | 'message';
  topic: string;
  serial: number;
  padding?: string;
}
