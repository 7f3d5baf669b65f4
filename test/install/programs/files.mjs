// Uses files from a script with no `await`. The relay thread must find the file hooks in the install.
import '@anyevent/backend-pure/register';
import { readFile, writeFile } from '@anyevent/core/fs';

writeFile('saved.txt', 'saved', { atomic: true }).recv();
console.log(readFile('saved.txt', 'utf8').recv());
