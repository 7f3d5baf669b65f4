import { runAsWorker } from 'synckit';
import increment from './threads-job.js';

runAsWorker(increment);
