// Runs a linked graph of ES modules in the order that ECMA-262 gives, with cycles and top-level await.

import { NativePromise } from '../base/native-promise.js';
import type { ModuleRecord } from './module-record.js';

/** The progress of one module whose evaluation has begun. */
interface Evaluation {
  readonly record: ModuleRecord;
  /** The first module of its cycle to be entered. An importer outside the cycle waits for that one. */
  root: Evaluation | undefined;
  /** The lowest position on the stack that this module's imports lead back to. */
  lowLink: number;
  /** How many of its dependencies it still waits for. */
  pending: number;
  /** Set while it waits or awaits. Modules that become ready together run in this order. */
  asyncOrder: number | undefined;
  readonly importers: Evaluation[];
  failure: { readonly error: unknown } | undefined;
  readonly onSettled: (() => void)[];
}

const evaluations = new WeakMap<ModuleRecord, Evaluation>();
let asyncCount = 0;

/** Evaluates a linked module. It returns a promise if the module must wait, and otherwise it returns or throws at once. */
export function evaluate(record: ModuleRecord): Promise<void> | undefined {
  const stack: Evaluation[] = [];
  try {
    const entered = visit(record, stack);
    const root = entered.root ?? entered;
    if (root.failure) throw root.failure.error;
    if (root.asyncOrder === undefined) return undefined;
    return new NativePromise((resolve, reject) => {
      root.onSettled.push(() => (root.failure ? reject(root.failure.error) : resolve()));
    });
  } catch (error) {
    for (const evaluation of stack) fail(evaluation, error);
    throw error;
  }
}

/** This is Tarjan's search for strongly connected components, which are the cycles. */
function visit(record: ModuleRecord, stack: Evaluation[]): Evaluation {
  const known = evaluations.get(record);
  if (known?.failure) throw known.failure.error;
  if (known) return known;
  const position = stack.length;
  const self: Evaluation = {
    record,
    root: undefined,
    lowLink: position,
    pending: 0,
    asyncOrder: undefined,
    importers: [],
    failure: undefined,
    onSettled: [],
  };
  evaluations.set(record, self);
  stack.push(self);
  record.status = 'evaluating';
  for (const dependency of record.dependencies) {
    const entered = visit(dependency, stack);
    if (stack.includes(entered)) self.lowLink = Math.min(self.lowLink, entered.lowLink);
    const awaited = entered.root ?? entered;
    if (awaited.failure) throw awaited.failure.error;
    if (awaited.asyncOrder === undefined) continue;
    self.pending++;
    awaited.importers.push(self);
  }
  if (self.pending > 0 || record.hasTopLevelAwait) self.asyncOrder = ++asyncCount;
  if (self.asyncOrder === undefined) record.execute();
  else if (self.pending === 0) executeAsync(self);
  if (self.lowLink === position) {
    for (const member of stack.splice(position)) {
      member.root = self;
      member.record.status = member.asyncOrder === undefined ? 'evaluated' : 'waiting';
    }
  }
  return self;
}

function executeAsync(evaluation: Evaluation): void {
  (evaluation.record.execute() as Promise<unknown>).then(
    () => resumeImporters(evaluation),
    (error) => fail(evaluation, error),
  );
}

function resumeImporters(finished: Evaluation): void {
  if (finished.failure) return;
  settle(finished);
  const ready = readyImporters(finished).sort((a, b) => (a.asyncOrder ?? 0) - (b.asyncOrder ?? 0));
  for (const evaluation of ready) {
    if (evaluation.failure) continue;
    if (evaluation.record.hasTopLevelAwait) {
      executeAsync(evaluation);
      continue;
    }
    try {
      evaluation.record.execute();
      settle(evaluation);
    } catch (error) {
      fail(evaluation, error);
    }
  }
}

/** Returns the importers that waited only for `finished`, or for one of these that will not await. */
function readyImporters(finished: Evaluation): Evaluation[] {
  return finished.importers.flatMap((importer) => {
    if (importer.root?.failure || --importer.pending > 0) return [];
    return importer.record.hasTopLevelAwait ? [importer] : [importer, ...readyImporters(importer)];
  });
}

function fail(evaluation: Evaluation, error: unknown): void {
  if (evaluation.failure) return;
  evaluation.failure = { error };
  settle(evaluation);
  for (const importer of evaluation.importers) fail(importer, error);
}

function settle(evaluation: Evaluation): void {
  evaluation.asyncOrder = undefined;
  evaluation.record.status = 'evaluated';
  for (const callback of evaluation.onSettled.splice(0)) callback();
}
