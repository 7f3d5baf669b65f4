import http from 'node:http';

http.get(process.argv[2] as string, (response) => response.pipe(process.stdout));
