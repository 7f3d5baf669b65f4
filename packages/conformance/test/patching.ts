// How a defect gets into the node backend.
import { nodeBackend } from '@anyevent/backend-node';
import { defineBackend } from '@anyevent/core/backend';

/** Replaces methods of `target`. Each replacement gets the original first. */
export function patch(target, replacements) {
  for (const [name, replace] of Object.entries(replacements)) {
    const original = target[name].bind(target);
    target[name] = (...args) => replace(original, ...args);
  }
  return target;
}

export const hooks = (capability, replacements) => () => {
  const { loop, hooks } = nodeBackend();
  return defineBackend('defective', loop, {
    ...hooks,
    [capability]: patch(Object.create(hooks[capability]), replacements),
  });
};

export const mapReply = (reply, change) => ({
  resolve: (value) => reply.resolve(change(value)),
  reject: (error) => reply.reject(error),
});
