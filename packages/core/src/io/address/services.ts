import { AnyEventError, checkInteger, checkName, show } from '../../runtime/index.js';

/** IANA's port numbers. /etc/services is not used, so that every backend and every machine agrees. */
// biome-ignore format: a table reads better in rows
const PORTS: Readonly<Record<string, number>> = {
  echo: 7, discard: 9, daytime: 13, chargen: 19, 'ftp-data': 20, ftp: 21, ssh: 22, telnet: 23, smtp: 25, mail: 25,
  time: 37, whois: 43, domain: 53, gopher: 70, finger: 79, http: 80, www: 80, ws: 80, kerberos: 88, pop3: 110,
  auth: 113, ident: 113, nntp: 119, ntp: 123, imap: 143, imap2: 143, snmp: 161, bgp: 179, ldap: 389, https: 443,
  wss: 443, smtps: 465, submissions: 465, syslog: 514, rtsp: 554, nntps: 563, submission: 587, ipp: 631, ldaps: 636,
  'domain-s': 853, rsync: 873, ftps: 990, imaps: 993, pop3s: 995, socks: 1080, mqtt: 1883, nfs: 2049, mysql: 3306,
  svn: 3690, sieve: 4190, sip: 5060, sips: 5061, 'xmpp-client': 5222, 'xmpp-server': 5269, postgres: 5432,
  postgresql: 5432, amqps: 5671, amqp: 5672, redis: 6379, irc: 6667, ircd: 6667, 'ircs-u': 6697, 'http-alt': 8080,
  'secure-mqtt': 8883, git: 9418, memcache: 11211, mongodb: 27017,
};

/** Accepts a port number, a string of its digits, or a service name. */
export function checkPort(name: string, value: unknown): void {
  if (typeof value === 'string' && !/^-?\d+$/.test(value)) checkName(name, value);
  else checkInteger(name, typeof value === 'string' ? Number(value) : value, 0, 65535);
}

/** Returns the number of a port or a service. Throws ENOTFOUND for an unknown name. */
export function portNumber(port: number | string): number {
  if (typeof port === 'number' || /^\d+$/.test(port)) return Number(port);
  const name = port.toLowerCase();
  if (Object.hasOwn(PORTS, name)) return PORTS[name] as number;
  throw new AnyEventError('ENOTFOUND', `the service name ${show(port)} is not known: give the port as a number`);
}
