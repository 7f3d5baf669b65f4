import type { Cancellable, Exit, Future, Redirections, Reply, SpawnOptions, Stream } from '../../runtime/index.js';
import {
  AnyEventError,
  type Bytes,
  CANCELLABLE,
  checkData,
  checkNonNegative,
  checkOptions,
  concat,
  currentBackend,
  EMPTY,
  Operation,
  type OptionChecks,
  toBytes,
} from '../../runtime/index.js';
import { type Child, child } from './child-process.js';
import { checkArgv, SPAWN_OPTIONS, startChild } from './spawn.js';

type CommandResult = Exit & { stdout: Bytes; stderr: Bytes };

interface CommandSpec {
  name: string;
  /** The bytes for stdin, or undefined if stdin is not a pipe. */
  input: Uint8Array | undefined;
  collectsStdout: boolean;
  maxOutput: number;
}

function writeInput(stdio: Stream, input: Uint8Array): void {
  let offset = 0;
  stdio.watch('w', (watcher) => {
    try {
      offset += stdio.lend(input.subarray(offset));
    } catch {
      offset = input.length; // A program is free not to read its input.
    }
    if (offset < input.length) return;
    watcher.stop();
    stdio.shutdown();
  });
}

/**
 * Writes a child's input and collects its output, until the child has exited and its output pipes have ended. Returns a
 * function that terminates the child.
 */
function communicate(process: Child, spec: CommandSpec, reply: Reply<CommandResult>): () => void {
  const { name, input, collectsStdout, maxOutput } = spec;
  let outputSize = 0;
  // The result waits for the exit, and for the end of each output.
  let awaited = collectsStdout ? 3 : 2;
  const exitWatcher = child(process, partDone);
  if (input) writeInput(process.stdio, input);
  const stdout = collectsStdout ? collect(process.stdio) : [];
  const stderr = collect(process.stderr as Stream);
  return terminate;

  function collect(stream: Stream): Bytes[] {
    const chunks: Bytes[] = [];
    stream.watch('r', (watcher) => {
      try {
        const bytes = stream.read();
        if (bytes === 'eof') {
          watcher.stop();
          partDone();
        } else if (bytes !== 'again') {
          outputSize += bytes.length;
          if (outputSize > maxOutput) {
            throw new AnyEventError('ENOSPC', `${name} wrote more than maxOutput, which is ${maxOutput} bytes`);
          }
          chunks.push(bytes);
        }
      } catch (error) {
        terminate();
        reply.reject(error);
      }
    });
    return chunks;
  }

  function partDone(): void {
    if (--awaited > 0) return;
    // No signal is sent, because processes that the program left running in its group should continue.
    process.closePipes();
    reply.resolve({ ...(process.exit as Exit), stdout: concat(stdout), stderr: concat(stderr) });
  }

  function terminate(): void {
    exitWatcher.stop();
    process.terminate();
  }
}

const OPTIONS: OptionChecks = { ...SPAWN_OPTIONS, ...CANCELLABLE, input: checkData, maxOutput: checkNonNegative };

/**
 * Runs a program without a shell, and collects its output. A non-zero exit code is not an error. An abort, or too much
 * output, sends SIGTERM.
 */
export function runCommand(
  argv: readonly string[],
  options: SpawnOptions &
    Redirections &
    Cancellable & {
      /** The data to write to the program's stdin, which is then closed. A string is sent as UTF-8. */
      input?: Uint8Array | string | undefined;
      /** The limit in bytes for stdout and stderr together. The default is 64 MiB. */
      maxOutput?: number | undefined;
    } = {},
): Future<
  Exit & {
    /** The program's standard output. It is empty if the `stdout` option is 'inherit' or 'ignore'. */
    stdout: Bytes;
    /** The program's standard error. */
    stderr: Bytes;
  }
> {
  checkArgv(argv);
  checkOptions('options', options, OPTIONS);
  const { signal, stdin = 'pipe', stdout = 'pipe', maxOutput = 64 * 1024 * 1024 } = options;
  if (stdin !== 'pipe' && options.input !== undefined)
    throw new TypeError(`input cannot be used with stdin: '${stdin}'`);
  const input = stdin === 'pipe' ? new Uint8Array(toBytes(options.input ?? EMPTY)) : undefined;
  const name = argv[0] as string;
  const backend = currentBackend();
  const spec = { kind: 'command', description: `running ${name}`, signal, composite: true };
  return new Operation<CommandResult>(backend.loop, spec, (reply) => {
    const starting = startChild(backend, argv, options, 'pipe');
    let stop = (): void => starting.stop();
    starting.whenDone(
      (process) => {
        stop = communicate(process, { name, input, collectsStdout: stdout === 'pipe', maxOutput }, reply);
      },
      (error) => reply.reject(error),
    );
    return () => stop();
  }).future;
}
