import '@anyevent/backend-node/register';
import { sleep } from '@anyevent/core';

await sleep(0);
process.exitCode = 7; // It shows that the script got here. Printing would cost both sides more than the job.
