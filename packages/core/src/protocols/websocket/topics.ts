import { copyOf, type OutgoingMessage, sizeOf } from './outbox.js';

/** An open WebSocket, as its topics see it. */
export interface TopicSubscriber {
  /** Queues a message, and runs no user code. Returns false if so much is unsent that `flush` must follow. */
  enqueue(message: OutgoingMessage, size: number): boolean;
  flush(): void;
}

/** The topics of one server. Only a topic with subscribers, and a subscriber with topics, has an entry. */
export class Topics {
  private readonly subscribers = new Map<string, Set<TopicSubscriber>>();
  private readonly subscriptions = new Map<TopicSubscriber, Set<string>>();

  count(topic: string): number {
    return this.subscribers.get(topic)?.size ?? 0;
  }

  subscribe(subscriber: TopicSubscriber, topic: string): void {
    addTo(this.subscribers, topic, subscriber);
    addTo(this.subscriptions, subscriber, topic);
  }

  unsubscribe(subscriber: TopicSubscriber, topic: string): void {
    removeFrom(this.subscribers, topic, subscriber);
    removeFrom(this.subscriptions, subscriber, topic);
  }

  unsubscribeAll(subscriber: TopicSubscriber): void {
    for (const topic of this.subscriptions.get(subscriber) ?? []) this.unsubscribe(subscriber, topic);
  }

  publish(topic: string, message: OutgoingMessage): void {
    const subscribers = this.subscribers.get(topic);
    if (!subscribers) return;
    const [copy, size] = [copyOf(message), sizeOf(message)];
    const full: TopicSubscriber[] = [];
    for (const subscriber of subscribers) if (!subscriber.enqueue(copy, size)) full.push(subscriber);
    // A flush can abort a socket, which runs user code that may publish. By now every socket has this message first.
    for (const subscriber of full) subscriber.flush();
  }
}

function addTo<Key, Value>(map: Map<Key, Set<Value>>, key: Key, value: Value): void {
  map.set(key, (map.get(key) ?? new Set<Value>()).add(value));
}

function removeFrom<Key, Value>(map: Map<Key, Set<Value>>, key: Key, value: Value): void {
  const values = map.get(key);
  if (values?.delete(value) && values.size === 0) map.delete(key);
}
