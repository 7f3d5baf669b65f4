// Programs whose output and exit must be the same on the real Node and in the simulator. The first file of each is its
// entry. A program gets `signal` when it first prints. `exit` is its exit code or signal, and the default is 0.
const esm = (source, rest) => ({ files: { 'main.mjs': source }, ...rest });
const cjs = (source, rest) => ({ files: { 'main.cjs': source }, ...rest });

const modules = {
  'imports are live, and calls get no this': {
    files: {
      'main.mjs': `
        import anonymous, { count, bump, self, tag, 'a b' as spaced } from './lib.mjs'
        import * as lib from './lib.mjs'
        import Class from './class.mjs'
        import arrow from './arrow.mjs'
        let shadowed = (count) => count
        bump()
        if (count > 5) bump()
        console.log({ count }, shadowed(9), self(), self?.(), tag\`\`, lib.self() === lib, spaced);
        console.log(anonymous.name, Class.name, arrow.name, Object.keys(lib), String(lib[Symbol.toStringTag]), this);
        try { count = 5; } catch (error) { console.log(error.name); }
        try { ({ count = 1 } = {}); } catch (error) { console.log(error.name); }
        class Local { count = count; static { bump() } bump() {} }
        console.log(new Local(), await import('./arrow.mjs'), typeof require, typeof module);`,
      'lib.mjs': `
        export let count = 0;
        export const { bump, list: [first, ...rest] = [1] } = { bump: () => ++count };
        export function self() { return this; }
        export { self as tag, first as 'a b' };
        export default async function /* ( */ () {}`,
      'class.mjs': 'export default class {}\n[1].map(String);',
      'arrow.mjs': 'export /* default */ default (() => {}) // no semicolon',
    },
  },
  'a cycle sees hoisted functions, and not uninitialised variables': {
    files: {
      'main.mjs': `import './b.mjs'; export const late = 1; export default function () { return 'hoisted'; }`,
      'b.mjs': `
        import hoisted, { late } from './main.mjs';
        try { late; } catch (error) { console.log(hoisted(), error.name); }`,
    },
  },
  'star exports leave out defaults and ambiguous names': {
    files: {
      'main.mjs': `
        import * as all from './all.mjs';
        console.log(Object.keys(all), all.inner.clash);
        for (const name of ['./ambiguous.mjs', './absent.mjs']) await import(name).catch((e) => console.log(e.name));`,
      'all.mjs': `export * from './a.mjs'; export * from './b.mjs'; export * as inner from './b.mjs';`,
      'a.mjs': `export * from './all.mjs'; export const clash = 1, same = 2; export default 3;`,
      'b.mjs': `export const clash = 4; export { same } from './a.mjs';`,
      'ambiguous.mjs': `import { clash } from './all.mjs';`,
      'absent.mjs': `import { absent } from './all.mjs'; console.log('it must not run');`,
    },
  },
  'top-level await holds up importers and cycles, but not siblings': {
    files: {
      'main.mjs': `
        import './a.mjs'; import './c.mjs'; import './free.mjs';
        for (const _ of [1, 2]) await import('./parent.mjs').catch((error) => console.log(error.message));`,
      'a.mjs': `import './b.mjs'; import './slow.mjs'; console.log('a');`,
      'b.mjs': `import './a.mjs'; console.log('b');`,
      'c.mjs': `import './b.mjs'; console.log('c');`,
      'slow.mjs': `console.log('slow starts'); for await (const _ of [new Promise((r) => setTimeout(r, 5))]);`,
      'free.mjs': `console.log('free');`,
      'parent.mjs': `import './fails.mjs'; console.log('it must not run');`,
      'fails.mjs': `console.log('runs once'); await 0; throw new Error('failed');`,
    },
  },
  'CommonJS and ES modules load each other': {
    files: {
      'main.cjs': `
        const process = require('node:process');
        const modern = require('./modern.mjs');
        console.log(Object.keys(modern), modern.default, require.main === module, module.id, module.loaded);
        for (const id of ['./waits.mjs', './none', '']) try { require(id); } catch ({ code }) { console.log(code); }
        const first = require('./plain.cjs');
        delete require.cache[require.resolve('./plain.cjs')];
        console.log(first === require('./plain.cjs'), 'import(x)', process === globalThis.process);
        /** A comment. */ import('./again.cjs').then((all) => console.log(Object.keys(all), all.found));
        return;`,
      'modern.mjs': `import { found } from './plain.cjs'; export default found; export const z = 1;`,
      'plain.cjs': `exports.found = 1; exports['hid' + 'den'] = 2;`,
      'again.cjs': `module.exports = require('./plain.cjs');`,
      'waits.mjs': 'await 0;',
    },
  },
  'specifiers resolve as in Node': {
    files: {
      'main.mjs': `
        import { createRequire } from 'node:module';
        import data from './data.json' with { type: 'json' };
        import dual from 'dual';
        import inner from '#inner';
        const require = createRequire(import.meta.url);
        console.log(dual, require('dual'), inner, data === require('./data.json'), import.meta.resolve('./none.js'));
        console.log(await import('./inner.js?a') === await import('./inner.js'), import.meta.filename);
        for (const id of ['./inner', './node_modules', 'dual/a.mjs', 'none', 'node:none', './data.json', './a.txt']) {
          await import(id).catch(({ code }) => console.log(code));
        }`,
      'package.json': { imports: { '#inner': './inner.js' } },
      'inner.js': `export default 'found by its syntax';`,
      'data.json': '\uFEFF{}',
      'a.txt': '',
      'node_modules/dual/package.json': { exports: { import: './a.mjs', require: './a.cjs' } },
      'node_modules/dual/a.mjs': `export default 'import';`,
      'node_modules/dual/a.cjs': `module.exports = 'require';`,
    },
  },
  'a named import of a built-in module follows a patch only after syncBuiltinESMExports': esm(`
    import { log } from 'node:console';
    import { syncBuiltinESMExports } from 'node:module';
    import os, * as namespace from 'node:os';
    import { type } from 'node:os';
    console.log = (...args) => log('[api]', ...args);
    console.log('hello');
    console.log = log;
    const original = type;
    os.type = () => 'patched';
    console.log(type === original, namespace.type === original);
    syncBuiltinESMExports();
    console.log(type(), namespace.type());
    os.type = original;
    syncBuiltinESMExports();`),
  'require hooks work': {
    files: {
      'main.cjs': `
        const Module = require('node:module');
        const { require: original } = Module.prototype;
        Module.prototype.require = function (id) { return id === 'virtual' ? 'hooked' : original.call(this, id); };
        require.extensions['.txt'] = (module, name) => module._compile('module.exports = require("virtual")', name);
        console.log(require('./a.txt'), module instanceof Module, Module.builtinModules.includes('fs'));`,
      'a.txt': '',
    },
  },
  'a stack has the line and column of the source': {
    files: {
      'main.mjs': `import {
          make } from './lib.cjs'; export const where = [make, make()][1].stack.split('\\n').slice(1, 3);
        console.log(where.map((frame) => frame.match(/\\w+\\.\\w+:\\d+:\\d+/)[0]));`,
      'lib.cjs': `#!/usr/bin/env node\nexports.make = () => import('node:fs') && new Error();`,
    },
  },
};

const ORDER = `
  setImmediate(() => console.log('immediate'));
  process.nextTick(() => console.log('tick'));
  Promise.resolve().then(() => console.log('job'));`;

const environment = {
  'ticks come before promise jobs in CommonJS': cjs(ORDER),
  'promise jobs come before ticks in an ES module': esm(ORDER),
  'globals can be added, replaced and deleted': cjs(`
    globalThis.added = 1;
    added++;
    Object.defineProperty(global, 'Request', { value: 'replaced' });
    Object.defineProperty(globalThis, 'fixed', { get: () => 3 });
    delete globalThis.btoa;
    console.log(globalThis.added, Request, fixed, typeof btoa, 'btoa' in globalThis, Object.keys(global).includes('added'));
    console.log(Function('return [added, process.argv.slice(2), process.env.NAME]')(), global.global === globalThis);`),
  "a replacement for Promise does not affect Node's own work": {
    files: {
      'main.cjs': `
        globalThis.Promise = new Proxy(class {}, {
          construct() { throw new Error('the replacement was constructed'); },
          get(_, key) { throw new Error('the replacement was asked for ' + String(key)); },
        });
        (async () => {
          console.log((await require('node:fs').promises.readFile(__filename)).length > 0);
          console.log((await crypto.subtle.digest('SHA-256', new Uint8Array(1))).byteLength);
          console.log((await import('./waits.mjs')).default);
          setImmediate(() => setImmediate(() => console.log('done')));
        })();`,
      'waits.mjs': `export default await 'loaded';`,
    },
  },
  "Node's own modules see the program's arguments and environment": esm(`
    import { parseArgs } from 'node:util';
    import { Readable } from 'node:stream';
    process.env.PORT = 80;
    console.log({ ...parseArgs({ strict: false }).values }, process.env, process.send, String(process));
    console.log(process.getBuiltinModule('process') === process, (await import('node:console')).default === console);
    Readable.from(['piped\\n']).on('end', () => setImmediate(() => console.log('still open'))).pipe(process.stdout);`),
  'os.homedir follows HOME': esm(`
    import { homedir } from 'node:os';
    process.env.HOME = '/data';
    console.log(homedir());`),
  'descriptors 0 and 1 work': esm(`
    import fs from 'node:fs';
    import { promisify } from 'node:util';
    console.log(JSON.stringify(fs.readFileSync(0, 'utf8')), process.stdout.isTTY);
    fs.writeSync(1, Buffer.from('-slice\\n-'), 1, 6);
    fs.writevSync(1, [Buffer.from('two '), Buffer.from('parts\\n')]);
    fs.writeFileSync(1, 'whole\\n');
    await promisify(fs.write)(1, 'later é\\n');
    fs.createWriteStream('', { fd: 1 }).end('stream\\n');`),
};

const LISTEN = `
  import { once } from 'node:events';
  import http from 'node:http';
  import net from 'node:net';
  const listen = async (server) => (await once(server.listen(0, '127.0.0.1'), 'listening'), server.address().port);`;
const REPORT_EXIT = `process.on('exit', (code) => console.log('exit', code));`;

const exits = {
  'unreferenced handles keep nothing alive': esm(`${LISTEN}
    import dgram from 'node:dgram';
    const port = await listen(net.createServer((socket) => socket.unref()).unref());
    net.connect(port, '127.0.0.1', () => console.log('a connect holds the process')).unref();
    dgram.createSocket('udp4').unref().bind(0, '127.0.0.1');
    setInterval(() => console.log('interval'), 60_000).unref();
    AbortSignal.timeout(60_000).onabort = () => console.log('aborted');`),
  'a referenced socket, timer or job keeps the process alive': esm(`
    import { pbkdf2 } from 'node:crypto';
    import dgram from 'node:dgram';
    import { gzip } from 'node:zlib';
    const socket = dgram.createSocket('udp4').bind(0, '127.0.0.1');
    const last = () => setTimeout(() => console.log('done'), 5).unref().ref();
    setTimeout(() => socket.close(() => pbkdf2('a', 'b', 1, 8, 'sha1', () => gzip('a', last))), 20).unref();`),
  'an idle fetch connection keeps nothing alive': esm(`${LISTEN}
    const server = http.createServer({ keepAliveTimeout: 500_000 }, (_, response) => response.end('hello'));
    server.on('connection', (socket) => socket.unref());
    console.log(await (await fetch('http://127.0.0.1:' + (await listen(server.unref())))).text());
    setTimeout(() => console.log('still alive'), 60_000).unref();`),
  'beforeExit repeats only after new work': cjs(
    `${REPORT_EXIT}
    const work = [() => setImmediate(() => {}), () => require('fs').stat('/', () => {}), () => setTimeout(() => {}, 9).unref()];
    process.on('beforeExit', (code) => { console.log('before', code); process.exitCode = work.length + 256; work.shift()(); });`,
    { exit: 1 },
  ),
  'an unsettled top-level await exits with 13': esm(`console.log('waits'); await new Promise(() => {});`, { exit: 13 }),
  'an undefined argument of process.exit clears the code': cjs(`process.exitCode = 3; process.exit(undefined);`),
  'the environment can be cloned': cjs(`process.env.PORT = 80; console.log(structuredClone(process.env).PORT);`),
  'a rejection that is handled late is reported again': cjs(`
    process.on('unhandledRejection', (_, promise) => setTimeout(() => promise.catch(() => {}), 1));
    process.on('rejectionHandled', (promise) => console.log(promise === rejected));
    const rejected = Promise.reject(new Error('late'));`),
  'Module.wrap and the socket methods of standard output exist': cjs(
    `console.log(require('module').wrap('code'), typeof process.stdout.unref, typeof process.stdout.destroySoon);`,
  ),
  'an exit listener can change the code': cjs(`process.on('exit', () => process.exit(9)); process.exit('2');`, {
    exit: 9,
  }),
  'nothing is printed after process.exit': esm(
    `try { process.exit(4); } finally { console.log('late'); process.stdout.write('late'); process.exit(5); }`,
    { exit: 4 },
  ),
  'process.exit works inside a request handler': esm(
    `${LISTEN} ${REPORT_EXIT}
    await fetch('http://127.0.0.1:' + (await listen(http.createServer(() => process.exit(3)))));`,
    { exit: 3 },
  ),
  'a server goes on after its listener has handled a throw': esm(`${LISTEN}
    process.on('uncaughtException', (error) => console.log(error.message));
    const server = net.createServer((socket) => socket.on('data', (text) => { socket.write('ok'); throw new Error(text); }));
    const client = net.connect(await listen(server.unref()), '127.0.0.1');
    for (const text of ['a', 'b']) await once(client.on('data', () => {}), 'data', client.write(text) && {});
    client.end();
    const web = http.createServer((_, response) => { response.end('answered'); throw new Error('in a handler'); });
    const url = 'http://127.0.0.1:' + (await listen(web));
    console.log(await (await fetch(url)).text());
    web.close();`),
  'every source of errors reaches the listener': cjs(`
    process.on('uncaughtExceptionMonitor', (_, origin) => console.log(origin));
    const steps = [
      () => process.nextTick(() => { throw new Error('tick'); }),
      () => queueMicrotask(() => { throw new Error('microtask'); }),
      () => require('fs').stat('/', () => { throw new Error('file'); }),
      () => Promise.reject(42),
    ];
    process.on('uncaughtException', (error) => { console.log(error.code ?? error.message); setImmediate(steps.shift() ?? Object); });
    throw new Error('main');`),
  'a throw in an ES module exits with 1': esm(`${REPORT_EXIT} setInterval(() => {}, 9); await 0; throw 1;`, {
    exit: 1,
  }),
  'a listener hears what the entry module throws': esm(
    `process.on('uncaughtException', (error, origin) => console.log(error, origin)); throw 1;`,
  ),
  'a listener that throws exits with 7': cjs(
    `${REPORT_EXIT} process.on('uncaughtException', () => { throw 2; }); throw 1;`,
    { exit: 7 },
  ),
};

const SERVICE = `${REPORT_EXIT} const timer = setInterval(() => {}, 1000); setImmediate(() => console.log('ready'));`;

const signals = {
  'a signal reaches its listener': cjs(
    `${SERVICE} process.once('SIGTERM', (...args) => { console.log(args); clearInterval(timer); });`,
    { signal: 'SIGTERM' },
  ),
  'a signal with no listener ends the process': cjs(SERVICE, { signal: 'SIGHUP', exit: 'SIGHUP' }),
  'a program can raise a signal again': cjs(
    `${SERVICE} process.once('SIGINT', () => { console.log('cleaning up'); process.kill(process.pid, 'SIGINT'); });`,
    { signal: 'SIGINT', exit: 'SIGINT' },
  ),
  'a program can signal itself': cjs(`
    const timer = setInterval(() => {}, 1000);
    process.on('SIGUSR2', (name) => { console.log(name); clearInterval(timer); });
    console.log(process.kill(process.pid, 0), process.kill(process.pid, 'SIGWINCH'), process.kill(process.pid, 12));
    for (const call of [() => process.on('SIGKILL', Object), () => process.kill(process.pid, 'SIGNONE')]) {
      try { call(); } catch ({ code }) { console.log(code); }
    }`),
};

export const samples = { ...modules, ...environment, ...exits, ...signals };
