// Adjusts TypeDoc's default theme: the pages' addresses, the navigation and the headings.
import { fileURLToPath } from 'node:url';
import type MarkdownIt from 'markdown-it';
import {
  type Application,
  DefaultTheme,
  type NavigationElement,
  type ProjectReflection,
  type Reflection,
  StructureRouter,
  type TypeDocOptions,
} from 'typedoc';
import { REFERENCE_GROUP, TOPIC_GROUPS } from './groups.js';
import { MANUAL_GROUPS, SOURCE_GROUP } from './manual.js';
import { UNEXPORTED } from './reference.js';

/** Gives a page of the manual its path in the repository, so that a new title does not change its address. */
class SiteRouter extends StructureRouter {
  protected override getIdealBaseName(reflection: Reflection): string {
    if (reflection.isDocument()) return String(reflection.frontmatter.path).replace(/\.md$/, '');
    const path = super.getIdealBaseName(reflection).replace(/^[^/]*/, 'api');
    // Names are compared without case, so the module `core/backend` would collide with core's interface `Backend`.
    return reflection.parent?.isProject() ? `${path}/index` : path;
  }
}

/** Drops the scope from a package's name, and the level of a group whose only member has the same name. */
function shorten(element: NavigationElement): NavigationElement {
  const { text, children } = element;
  if (children?.length === 1 && children[0]?.text === text) return shorten(children[0]);
  return { ...element, text: text.replace(/^@anyevent\//, ''), ...(children && { children: children.map(shorten) }) };
}

class SiteTheme extends DefaultTheme {
  override buildNavigation(project: ProjectReflection): NavigationElement[] {
    return super
      .buildNavigation(project)
      .filter(({ text }) => text !== SOURCE_GROUP)
      .map(shorten);
  }
}

/** TypeDoc leaves code spans out of a heading's anchor and of the table of contents. GitHub keeps them, and so does this. */
const keepCodeInHeadings = (parser: MarkdownIt): void => {
  parser.core.ruler.push('code-in-headings', ({ tokens, Token }) => {
    const token = (type: string, content: string) => Object.assign(new Token(type, '', 0), { content });
    for (const [index, inline] of tokens.entries()) {
      if (tokens[index - 1]?.type !== 'heading_open' || !inline.children) continue;
      inline.children = inline.children.flatMap((child) =>
        child.type === 'code_inline'
          ? [token('html_inline', '<code>'), token('text', child.content), token('html_inline', '</code>')]
          : child,
      );
    }
  });
};

export const themeOptions: TypeDocOptions = {
  router: 'site',
  theme: 'site',
  customCss: fileURLToPath(new URL('../style.css', import.meta.url)),
  markdownItLoader: keepCodeInHeadings,
  highlightLanguages: ['c', 'diff', 'js', 'json', 'nginx', 'perl', 'sh', 'sql', 'ts', 'yaml'],
  ignoredHighlightLanguages: ['mermaid'],
  navigation: { includeGroups: true, includeFolders: false },
  groupOrder: [
    ...MANUAL_GROUPS,
    REFERENCE_GROUP,
    'Packages',
    'Project',
    ...TOPIC_GROUPS,
    'Functions',
    'Classes',
    'Constructors',
    'Properties',
    'Accessors',
    '*',
    UNEXPORTED,
  ],
  sortEntryPoints: false,
  headings: { readme: false, document: false },
  visibilityFilters: {},
  includeHierarchySummary: false,
  useFirstParagraphOfCommentAsSummary: true,
  searchInComments: true,
  searchInDocuments: true,
};

export function addTheme({ renderer }: Application): void {
  renderer.defineRouter('site', SiteRouter);
  renderer.defineTheme('site', SiteTheme);
}
