import type { Loop } from './loop.js';
import { BaseWatcher } from './watcher.js';

/** A watcher with no callback. It represents work that is in progress outside the loop. */
export class Hold extends BaseWatcher {
  private readonly kind: string;
  private readonly description: string;

  constructor(loop: Loop, kind: string, description: string) {
    super(loop);
    this.kind = kind;
    this.description = description;
  }

  override get external(): boolean {
    return true;
  }

  protected describe(): [string, string] {
    return [this.kind, this.description];
  }
}
