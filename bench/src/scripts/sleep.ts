import '@anyevent/backend-node/register';
import { sleep } from '@anyevent/core';

await sleep(0);
process.exitCode = 7; // The code shows that the script finished. Printing would cost more than the job itself.
