// Arranges the API reference by topic, and links it to the manual.
import { resolve } from 'node:path';
import {
  type Application,
  type CommentDisplayPart,
  CommentTag,
  Converter,
  type DeclarationReflection,
  normalizePath,
  type ProjectReflection,
  type Reflection,
  ReflectionKind,
} from 'typedoc';
import { UNEXPORTED } from './reference.js';

export const REFERENCE_GROUP = 'API reference';

/**
 * The main entry point of core is too long to list by kind. Each export belongs to the first topic whose pattern matches
 * the path of its file.
 */
const TOPICS: [title: string, files: RegExp, page: string][] = [
  ['Watchers', /runtime\/(watchers|loop)\/|io-watcher/, 'docs/reference/watchers.md'],
  ['Futures and tasks', /runtime\/(future|tasks)\/|base\/abort/, 'docs/guides/tasks.md'],
  ['Handles and streams', /io\/(handle|streams)\/|runtime\/stream\/|base\/bytes/, 'docs/reference/handle.md'],
  ['Readers and writers', /io\/readers\//, 'docs/reference/formats.md'],
  ['Sockets and DNS', /io\/(sockets|dns|address)\/|contract\/network|base\/address/, 'docs/reference/sockets.md'],
  ['TLS', /\/tls/, 'docs/reference/tls.md'],
  ['HTTP and WebSockets', /protocols\/|contract\/messages/, 'docs/guides/serving.md'],
  ['Processes', /io\/process\/|contract\/system/, 'docs/reference/sockets.md'],
  ['Threads', /threads/, 'docs/guides/threads.md'],
  ['Backends, errors and logging', /./, 'docs/reference/watchers.md'],
];
export const TOPIC_GROUPS = TOPICS.map(([title]) => title);

function addTag(reflection: Reflection, tag: `@${string}`, text: string): void {
  // A function's comment belongs to its signature. A missing comment stays missing, so that validation reports it.
  const { comment } = (reflection.isDeclaration() && reflection.signatures?.[0]) || reflection;
  comment?.blockTags.push(new CommentTag(tag, [{ kind: 'text', text }]));
}

function groupByTopic(module: DeclarationReflection): void {
  for (const child of module.getChildrenByKind(ReflectionKind.SomeExport)) {
    const file = module.project.getSymbolIdFromReflection(child)?.packagePath ?? '';
    const topic = TOPICS.find(([, files]) => files.test(file));
    if (topic) addTag(child, '@group', topic[0]);
  }
  for (const [title, , page] of TOPICS) addTag(module, '@groupDescription', `${title}\nSee ${page}.`);
}

/** Turns each path such as docs/guides/files.md into a link. A page that does not exist then fails the build. */
function linkToManual(project: ProjectReflection, parts: CommentDisplayPart[]): CommentDisplayPart[] {
  return parts.flatMap((part) => {
    if (part.kind !== 'text') return part;
    return part.text.split(/(docs\/[\w/-]+\.md)/).flatMap((text, index): CommentDisplayPart[] => {
      if (index % 2 === 0) return [{ kind: 'text', text }];
      const { target } = project.files.registerAbsolute(normalizePath(resolve(text)));
      const title = project.files.resolve(target, project);
      return [
        { kind: 'text', text: `[${typeof title === 'object' ? title.name : text}](` },
        { kind: 'relative-link', text, target, targetAnchor: undefined },
        { kind: 'text', text: ')' },
      ];
    });
  });
}

/** Call this after `addManual`, so that the manual's pages exist when the links to them are made. */
export function addGroups({ converter }: Application): void {
  converter.on(
    Converter.EVENT_RESOLVE_BEGIN,
    ({ project }) => {
      for (const module of project.getChildrenByKind(ReflectionKind.Module)) {
        addTag(module, '@group', REFERENCE_GROUP);
        if (module.name === '@anyevent/core') groupByTopic(module);
        for (const unexported of module.getChildrenByKind(ReflectionKind.Module))
          addTag(unexported, '@group', UNEXPORTED);
        // TypeDoc does not sort a module that contains another, because the entry points are to keep their order.
        module.childrenIncludingDocuments?.sort((a, b) => a.name.localeCompare(b.name, 'en'));
      }
      for (const { comment } of Object.values(project.reflections)) {
        if (!comment) continue;
        comment.summary = linkToManual(project, comment.summary);
        for (const tag of comment.blockTags) tag.content = linkToManual(project, tag.content);
      }
    },
    -50,
  );
}
