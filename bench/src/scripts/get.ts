import '@anyevent/backend-pure/register';
import { httpRequest } from '@anyevent/http';

process.stdout.write(
  httpRequest(process.argv[2] as string)
    .recv()
    .text(),
);
