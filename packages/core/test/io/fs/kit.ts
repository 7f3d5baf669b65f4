import { nodeBackend } from '@anyevent/backend-node';
import { AnyEventError } from '@anyevent/core';
import { defineBackend } from '@anyevent/core/backend';
import { testOn } from '../../../../../test/support/backends.js';
import { scratchFolder } from '../../../../../test/support/program.js';

/**
 * A `test` on the node backend, whose body gets `at(name)` for paths in an empty folder, the names of the `calls` made
 * so far, and `intercept(hook)`. The hook sees each call first, and may throw or return another call to make instead.
 */
export function fileTest(name, body) {
  const calls = [];
  let hook = null;
  const create = () => {
    const { loop, hooks } = nodeBackend();
    const call = (request, reply) => {
      calls.push(request.name);
      hooks.file.call(hook?.(request) ?? request, reply);
    };
    return defineBackend('intercepted', loop, { ...hooks, file: { ...hooks.file, call } });
  };
  testOn(create)(name, () => {
    const folder = scratchFolder();
    const intercept = (given) => {
      hook = given;
      calls.length = 0;
    };
    return body({ at: (file) => `${folder}/${file}`, folder, calls, intercept });
  });
}

/** A hook that fails the `nth` call with this name. */
export function failing(name, code, nth = 1) {
  let count = 0;
  return (call) => {
    if (call.name === name && ++count === nth) throw new AnyEventError(code, 'injected');
  };
}
