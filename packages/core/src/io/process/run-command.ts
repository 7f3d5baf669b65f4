import type {
  Cancellable,
  Exit,
  Future,
  Redirections,
  Reply,
  SpawnOptions,
  Stream,
  Watcher,
} from '../../runtime/index.js';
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

/** Writes a child's input and collects its output, until the child has exited and its output pipes have ended. */
class RunningCommand {
  private readonly name: string;
  private readonly process: Child;
  private readonly reply: Reply<CommandResult>;
  private readonly maxOutput: number;
  private readonly exitWatcher: Watcher;
  private readonly stdout: Bytes[] = [];
  private readonly stderr: Bytes[] = [];
  private outputSize = 0;
  /** The number of events still awaited: the exit, and the end of each output. */
  private awaited = 1;

  constructor(process: Child, { name, input, collectsStdout, maxOutput }: CommandSpec, reply: Reply<CommandResult>) {
    this.name = name;
    this.process = process;
    this.reply = reply;
    this.maxOutput = maxOutput;
    this.exitWatcher = child(process, () => this.partDone());
    if (input) this.feed(input);
    if (collectsStdout) this.collect(process.stdio, this.stdout);
    this.collect(process.stderr as Stream, this.stderr);
  }

  stop(): void {
    this.exitWatcher.stop();
    this.process.terminate();
  }

  private feed(input: Uint8Array): void {
    const { stdio } = this.process;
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

  private collect(stream: Stream, chunks: Bytes[]): void {
    this.awaited++;
    stream.watch('r', (watcher) => {
      try {
        const bytes = stream.read();
        if (bytes === 'eof') {
          watcher.stop();
          this.partDone();
        } else if (bytes !== 'again') {
          this.count(bytes.length);
          chunks.push(bytes);
        }
      } catch (error) {
        this.stop();
        this.reply.reject(error);
      }
    });
  }

  private count(length: number): void {
    this.outputSize += length;
    if (this.outputSize <= this.maxOutput) return;
    throw new AnyEventError('ENOSPC', `${this.name} wrote more than maxOutput, which is ${this.maxOutput} bytes`);
  }

  private partDone(): void {
    if (--this.awaited > 0) return;
    // No signal is sent, because processes that the program left running in its group should continue.
    this.process.closePipes();
    this.reply.resolve({ ...(this.process.exit as Exit), stdout: concat(this.stdout), stderr: concat(this.stderr) });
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
  if (stdin !== 'pipe' && options.input !== undefined) throw new TypeError(`input cannot go with stdin: '${stdin}'`);
  const input = stdin === 'pipe' ? new Uint8Array(toBytes(options.input ?? EMPTY)) : undefined;
  const name = argv[0] as string;
  const backend = currentBackend();
  const spec = { kind: 'command', description: `running ${name}`, signal, composite: true };
  return new Operation<CommandResult>(backend.loop, spec, (reply) => {
    const starting = startChild(backend, argv, options, 'pipe');
    let stage: { stop(): void } = starting;
    starting.whenDone(
      (process) => {
        stage = new RunningCommand(process, { name, input, collectsStdout: stdout === 'pipe', maxOutput }, reply);
      },
      (error) => reply.reject(error),
    );
    return () => stage.stop();
  }).future;
}
