// Node 26 reads a file, writes a file and copies a tree with native job classes, which bypass the binding's functions.
import fs from 'node:fs';
import { currentProcess, type NodeProcess } from '../base/node-process.js';
import { notSimulated, route, wrapClass } from '../base/patch.js';
import { fileJobs, fsBinding } from '../base/private-api.js';
import { readFile, writeFile } from './compound-calls.js';
import { copyTree } from './copy.js';
import { mountsOf } from './mounts.js';
import { type Done, diskFor, runAsync } from './operation.js';
import { optionsOf, type Path, pathOf } from './raw-paths.js';

interface Job {
  readonly ondone: Done;
}

type Start = (proc: NodeProcess, done: Done, ...args: never[]) => void;
type FileOptions = fs.ObjectEncodingOptions & { flag?: string; mode?: fs.Mode };

const JOBS = {
  ReadFileJob(proc, done, path: Path, flags: fs.OpenMode): void {
    // The descriptor -1 tells Node that the job has read the whole file.
    runAsync(proc, diskFor(proc, [path]), readFile(path, flags), (error, bytes) => done(error, bytes, -1));
  },
  WriteFileJob(proc, done, path: Path, flags: fs.OpenMode, mode: fs.Mode, data: ArrayBufferView): void {
    runAsync(proc, diskFor(proc, [path]), writeFile(path, flags, mode, data), (error) => done(error));
  },
  CpDirJob(_proc, done, ...args: Parameters<typeof copyTree>): void {
    copyTree(...args).then(() => done(null), done);
  },
} satisfies Record<string, Start>;

/** Starts the job of the `fs.readFile` or `fs.writeFile` call that is on the stack. */
let startCurrent: ((done: Done) => void) | undefined;

export function simulateFileJobClasses(): void {
  if (fileJobs.length === 0) return;
  for (const { prototype } of fileJobs) {
    route(prototype, 'run', function (this: Job, proc, real) {
      if (!mountsOf(proc)) return real();
      if (!startCurrent) throw notSimulated(proc, 'a function of node:fs that was loaded before @anyevent/sim/node');
      return startCurrent((...outcome) => this.ondone(...outcome));
    });
  }

  // node:fs/promises looks each class up when it needs it.
  for (const [name, start] of Object.entries<Start>(JOBS).filter(([each]) => each in fsBinding)) {
    wrapClass(fsBinding, name, (real, ...args): object => {
      const proc = currentProcess();
      if (!proc || !mountsOf(proc)) return real(...args);
      return {
        run(this: Job): void {
          start(proc, (...outcome) => this.ondone(...outcome), ...(args as never[]));
        },
      };
    });
  }

  // The callback functions keep the classes in variables, and a job does not show its arguments. So these are taken
  // from the public call, once Node has checked them and runs the job.
  routeCall('readFile', (proc, done, [path, options]) =>
    JOBS.ReadFileJob(proc, done, pathOf(path), (optionsOf(options) as FileOptions).flag ?? 'r'),
  );
  routeCall('writeFile', (proc, done, [path, data, options]) => {
    const { flag, mode, encoding }: FileOptions = optionsOf(options);
    const bytes = typeof data === 'string' ? Buffer.from(data, encoding || 'utf8') : (data as ArrayBufferView);
    JOBS.WriteFileJob(proc, done, pathOf(path), flag || 'w', mode ?? 0o666, bytes);
  });
}

function routeCall(name: string, start: (proc: NodeProcess, done: Done, args: unknown[]) => void): void {
  route(fs, name, (proc, real, ...args: unknown[]) => {
    const outer = startCurrent;
    startCurrent = (done) => start(proc, done, args);
    try {
      return real(...args);
    } finally {
      startCurrent = outer;
    }
  });
}
