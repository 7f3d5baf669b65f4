import net from 'node:net';
import { createInterface } from 'node:readline';
import { runAsWorker } from 'synckit';
import { HOST } from '../measure.js';

let socket: net.Socket | undefined;
let answer: (text: string) => void;

runAsWorker((port: number, text: string): Promise<string> => {
  if (!socket) {
    socket = net.connect({ host: HOST, port, noDelay: true });
    createInterface({ input: socket }).on('line', (reply) => answer(reply));
  }
  socket.write(`${text}\n`);
  return new Promise((resolve) => {
    answer = resolve;
  });
});
