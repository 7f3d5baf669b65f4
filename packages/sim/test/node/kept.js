// Imported before sim/node, as by a module that keeps Node's functions.

import childProcess from 'node:child_process';
import dns from 'node:dns';
import fs from 'node:fs';

export const kept = { ...childProcess, ...dns.promises };
export const keptWriteFile = fs.writeFile;
