import type { Bytes } from '@anyevent/core';
import { binary, RedisError, toBytes, type Value } from './resp.js';

type Command = [minArgs: number, maxArgs: number, run: (...args: Bytes[]) => Value];

const MAX_ARGUMENTS = 10_000;
const MAX_INTEGER = 2n ** 63n - 1n;
/** redis-benchmark asks for these. */
const CONFIG = new Map([
  ['save', ''],
  ['appendonly', 'no'],
]);

/** Creates an empty database of strings, and returns the function that runs one command on it. */
export function createStore(): (name: Bytes, args: Bytes[]) => Value {
  const data = new Map<string, Bytes>();
  const get = (key: Bytes): Bytes | null => data.get(binary.decode(key)) ?? null;

  function set(key: Bytes, value: Bytes): Value {
    // Store a copy, because a view would keep its whole network chunk in memory.
    data.set(binary.decode(key), value.slice());
    return 'OK';
  }

  function increment(key: Bytes): Value {
    const digits = binary.decode(get(key) ?? toBytes('0'));
    if (!/^-?\d{1,19}$/.test(digits) || BigInt(digits) >= MAX_INTEGER || BigInt(digits) < ~MAX_INTEGER) {
      return new RedisError('ERR value is not an integer or out of range');
    }
    const next = BigInt(digits) + 1n;
    set(key, toBytes(String(next)));
    return next;
  }

  function config(verb: Bytes, name: Bytes): Value {
    if (binary.decode(verb).toUpperCase() !== 'GET') return new RedisError('ERR only CONFIG GET is supported');
    const value = CONFIG.get(binary.decode(name));
    return value === undefined ? [] : [name, toBytes(value)];
  }

  const commands = new Map<string, Command>([
    ['PING', [0, 1, (text?: Bytes) => text ?? 'PONG']],
    ['ECHO', [1, 1, (text) => text]],
    ['SET', [2, 2, set]],
    ['GET', [1, 1, get]],
    ['INCR', [1, 1, increment]],
    ['DEL', [1, MAX_ARGUMENTS, (...keys) => keys.filter((key) => data.delete(binary.decode(key))).length]],
    ['EXISTS', [1, MAX_ARGUMENTS, (...keys) => keys.filter(get).length]],
    ['DBSIZE', [0, 0, () => data.size]],
    ['CONFIG', [2, 2, config]],
  ]);

  return (nameBytes, args) => {
    const name = binary.decode(nameBytes.subarray(0, 128));
    const command = commands.get(name.toUpperCase());
    if (!command) return new RedisError(`ERR unknown command '${name}'`);
    const [minArgs, maxArgs, run] = command;
    if (args.length >= minArgs && args.length <= maxArgs) return run(...args);
    return new RedisError(`ERR wrong number of arguments for '${name}' command`);
  };
}
