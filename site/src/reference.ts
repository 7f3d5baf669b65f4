// The API reference: one module for each entry point, with a doc comment required on everything in it.
import { resolve } from 'node:path';
import { Application, Comment, Converter, type Reflection, ReflectionKind, type TypeDocOptions } from 'typedoc';
import { entryPoints } from './entry-points.js';

export const UNEXPORTED = 'Unexported types';

const all = entryPoints();
/** An `/internal` entry point serves the project's own packages, and is not documented. */
const documented = all.filter(({ specifier }) => !specifier.endsWith('/internal'));

export const referenceOptions: TypeDocOptions & { internalModule: string } = {
  entryPoints: documented.map(({ types }) => types.replaceAll('\\', '/')),
  alwaysCreateEntryPointModule: true,
  tsconfig: 'site/tsconfig.declarations.json',
  // The build has checked the types already, with the project's own compiler.
  skipErrorChecking: true,
  excludeExternals: true,
  disableSources: true,
  // The plugin documents the types that public signatures use and no entry point exports.
  plugin: [import.meta.resolve('typedoc-plugin-missing-exports')],
  internalModule: UNEXPORTED,
  validation: { notDocumented: true },
  packagesRequiringDocumentation: [...new Set(all.map(({ packageName }) => packageName))],
  requiredToBeDocumented: [
    'Module',
    'Namespace',
    'Enum',
    'EnumMember',
    'Variable',
    'Function',
    'Class',
    'Interface',
    'TypeAlias',
    'Constructor',
    'Property',
    'Method',
    'Accessor',
  ],
};

const isInParameter = ({ parent }: Reflection): boolean =>
  parent !== undefined && (parent.kindOf(ReflectionKind.Parameter) || isInParameter(parent));

/** TypeDoc's own check skips the members of a parameter's inline type, which are the options of most functions. */
function isUndocumentedOption(member: Reflection): boolean {
  if (!member.isDeclaration() || !isInParameter(member)) return false;
  return ![member, ...member.getAllSignatures()].some((each) => each.hasComment());
}

/** Names each module by its import path, and checks the comments on options. */
export function addReference(app: Application): void {
  app.converter.on(Converter.EVENT_CREATE_DECLARATION, (context, module) => {
    if (!module.kindOf(ReflectionKind.Module)) return;
    if (module.name === UNEXPORTED) {
      const text = 'Public signatures use these types, but a program cannot import them, and their names may change.';
      module.comment = new Comment([{ kind: 'text', text }]);
      return;
    }
    const file = context.getSymbolFromReflection(module)?.valueDeclaration?.getSourceFile().fileName ?? '';
    module.name = documented.find(({ types }) => types === resolve(file))?.specifier ?? module.name;
  });
  app.on(Application.EVENT_VALIDATE_PROJECT, (project) => {
    const members = project.getReflectionsByKind(ReflectionKind.Property | ReflectionKind.Method);
    for (const option of members.filter(isUndocumentedOption)) {
      app.logger.warn(`${option.getFriendlyFullName()} does not have any documentation`);
    }
  });
}
