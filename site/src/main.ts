// Builds the manual and the API reference of the checkout in the working directory into one site. Any warning fails
// the build, so an undocumented name or a broken link does.
import { join, resolve } from 'node:path';
import { Application, TSConfigReader } from 'typedoc';
import { addGroups } from './groups.js';
import { brokenLinks } from './links.js';
import { addManual } from './manual.js';
import { addReference, referenceOptions } from './reference.js';
import { addTheme, themeOptions } from './theme.js';

const folder = resolve('dist/site');
const options = { name: 'AnyEvent for TypeScript', readme: 'README.md', logLevel: 'Warn' } as const;
const app = await Application.bootstrapWithPlugins({ ...options, ...referenceOptions, ...themeOptions }, [
  new TSConfigReader(),
]);
addReference(app);
addManual(app);
addGroups(app);
addTheme(app);

const project = await app.convert();
if (project) {
  app.validate(project);
  await app.generateDocs(project, folder);
  for (const message of brokenLinks(folder)) app.logger.error(message);
}

if (project && !app.logger.hasErrors() && !app.logger.hasWarnings()) {
  console.log(`Built the site. Open ${join(folder, 'index.html')}`);
} else {
  console.error('The site has the problems listed above.');
  process.exitCode = 1;
}
