import type { Loop } from '@anyevent/core/backend';
import { pause } from '../scheduler/blocking.js';
import type { Outside } from '../scheduler/outside.js';

export function connectOutside(_loop: Loop): Outside {
  return { hooks: {}, needsHost: undefined, poll: pause };
}
