import type { Check } from '../harness/check.js';
import { blockingChecks } from './blocking.js';
import { callbackChecks } from './callbacks.js';
import { capabilityChecks } from './capabilities.js';
import { clientContextChecks } from './client-context.js';
import { descriptorChecks } from './descriptors.js';
import { dnsChecks } from './dns.js';
import { fileHandleChecks } from './file-handles.js';
import { fileChecks } from './files.js';
import { handleChecks } from './handle.js';
import { httpEndingChecks } from './http-endings.js';
import { httpLifeCycleChecks } from './http-life-cycle.js';
import { httpReplyChecks } from './http-replies.js';
import { httpRequestChecks } from './http-requests.js';
import { lostWriteChecks } from './lost-writes.js';
import { messageChecks } from './messages.js';
import { optionChecks } from './options.js';
import { processChecks } from './processes.js';
import { schedulingChecks } from './scheduling.js';
import { signalChecks } from './signals.js';
import { stallChecks } from './stalls.js';
import { streamChecks } from './streams.js';
import { tcpChecks } from './tcp.js';
import { threadChecks } from './threads.js';
import { timerChecks } from './timers.js';
import { tlsChecks } from './tls.js';
import { tlsOptionChecks } from './tls-options.js';
import { topicChecks } from './topics.js';
import { udpChecks } from './udp.js';
import { unixChecks } from './unix.js';
import { webSocketChecks } from './websockets.js';

/** All conformance checks, for use with any test runner. Later checks rely on behaviour that earlier ones verify. */
export const checks: readonly Check[] = [
  ...timerChecks,
  ...schedulingChecks,
  ...callbackChecks,
  ...clientContextChecks,
  ...capabilityChecks,
  ...streamChecks,
  ...tcpChecks,
  ...unixChecks,
  ...udpChecks,
  ...dnsChecks,
  ...signalChecks,
  ...processChecks,
  ...optionChecks,
  ...descriptorChecks,
  ...handleChecks,
  ...lostWriteChecks,
  ...fileChecks,
  ...fileHandleChecks,
  ...tlsChecks,
  ...tlsOptionChecks,
  ...webSocketChecks,
  ...httpRequestChecks,
  ...httpReplyChecks,
  ...httpEndingChecks,
  ...httpLifeCycleChecks,
  ...messageChecks,
  ...topicChecks,
  ...blockingChecks,
  ...stallChecks,
  ...threadChecks,
];
