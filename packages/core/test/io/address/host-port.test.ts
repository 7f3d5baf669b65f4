import { formatHostPort, parseHostPort } from '@anyevent/core';
import { expect, test } from 'vitest';

test.each([
  ['h:80', undefined, { host: 'h', port: 80 }],
  [' h \t 80\n', 1, { host: 'h', port: 80 }],
  ['h:http', undefined, { host: 'h', port: 'http' }],
  ['h', '443', { host: 'h', port: 443 }],
  ['h', 'https', { host: 'h', port: 'https' }],
  ['h', 0, { host: 'h', port: 0 }],
  ['[::1]:80', undefined, { host: '::1', port: 80 }],
  ['[h]:80', undefined, { host: 'h', port: 80 }],
  ['[www.example.test] http', 1, { host: 'www.example.test', port: 'http' }],
  ['[127.0.0.1]', 80, { host: '127.0.0.1', port: 80 }],
  ['[::1]', 80, { host: '::1', port: 80 }],
  ['::1', 80, { host: '::1', port: 80 }],
  ['::1 smtp', undefined, { host: '::1', port: 'smtp' }],
  ['::1:80', 443, { host: '::1:80', port: 443 }],
  ['[fe80::1%eth0]:22', undefined, { host: 'fe80::1%eth0', port: 22 }],
  ['::ffff:127.0.0.1', 7, { host: '::ffff:127.0.0.1', port: 7 }],
  ['/run/a b:1.sock', 80, { path: '/run/a b:1.sock' }],
  ['./x.sock', undefined, { path: './x.sock' }],
])('parseHostPort reads %j with the default %j', (text, defaultPort, expected) => {
  expect(parseHostPort(text, defaultPort)).toEqual(expected);
});

test.each([
  '',
  ':80',
  'h:',
  'h:65536',
  'h:-1',
  'h:1:2',
  'h 1 2',
  '[::1',
  '[]:80',
  '[h:1]',
  '[a b]:80',
  '[[h]]',
  '[h]80',
  '[::1]80',
  'http://h',
  'me@h:22',
])('parseHostPort gives undefined for %j', (text) => expect(parseHostPort(text, 80)).toBeUndefined());

test('with no port and no default there is no result', () => {
  expect([parseHostPort('h'), parseHostPort('::1')]).toEqual([undefined, undefined]);
});

test('a megabyte of nonsense is refused', () => {
  for (const unit of [' x', ':', '%a', '[']) expect(parseHostPort(`h:${unit.repeat(500_000)}!`, 1)).toBeUndefined();
});

test('what formatHostPort writes is read back', () => {
  expect([formatHostPort('h', 80), formatHostPort('::1', 'http')]).toEqual(['h:80', '[::1]:http']);
  expect(parseHostPort(formatHostPort('::1', 80))).toEqual({ host: '::1', port: 80 });
  expect(formatHostPort('[::1]', 80)).toBe('[::1]:80');
});

test('wrong arguments are named', () => {
  expect(() => parseHostPort(80)).toThrow(/^text/);
  expect(() => parseHostPort('h', 70_000)).toThrow(/^defaultPort/);
  expect(() => formatHostPort('h', 1.5)).toThrow(/^port/);
});
