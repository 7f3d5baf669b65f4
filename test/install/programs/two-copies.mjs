// The application and the library each have their own copy of core.
import { all, currentBackend, Handle, line, sleep, socketPair } from '@anyevent/core';
import { Handle as OtherHandle, roundTrip } from 'echo-library';

const [left, right] = socketPair();
new Handle({ stream: left }).pushWrite(line(), 'shared');
const results = all([new OtherHandle({ stream: right }).read(line()), roundTrip('hello'), sleep(1)]);
const backend = currentBackend();
const [text, echo] = backend.capabilities.has('blocking') ? results.recv() : await results;
console.log(JSON.stringify({ copies: new Set([Handle, OtherHandle]).size, backend: backend.name, text, echo }));
