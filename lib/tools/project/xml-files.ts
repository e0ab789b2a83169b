// Which files are XML. The playground imports this file too, and a test holds the hook for pre-commit to it.

/** The extensions of documents. The user's DTD, book and root element are meant for these. */
export const DOCUMENT_EXTENSIONS: readonly string[] = words(
  "xml nxml dbk docbook dita ditamap bookmap xhtml svg plist",
);

/** The extensions that only XML has, of auxiliary files: schemas, stylesheets, build files and other tools' data. */
const AUXILIARY_EXTENSIONS = words(
  // Schemas, transformations and web services
  "xsd rng nvdl isosch xsl xslt xspec xpl xproc xslfo wsdl wadl xjb edmx csdl",
  // Publishing and translation
  "ditaval odd tei opf ncx smil mathml xlf xliff sdlxliff mqxliff tmx tbx srx csl fb2 fodt fods fodp fodg",
  // .NET, Visual Studio and Windows
  "csproj vbproj fsproj vcxproj vcproj vcxitems shproj projitems sqlproj wixproj wapproj jsproj njsproj pyproj",
  "dcproj sfproj ccproj esproj shfbproj slnx pubxml nuspec resx resw xaml axaml axml ruleset runsettings dotsettings",
  "natvis appxmanifest vsixmanifest vsct vstemplate wxs wxi wxl dbml rdlc ps1xml psc1 admx adml wprp",
  // Java and Android
  "pom tld jspx tagx fxml jrxml jnlp iml xmi ecore genmodel bpmn dmn cmmn",
  // Apple, Qt, GNOME and LibreOffice
  "storyboard xib xcscheme xcworkspacedata qrc qhp qhcp kcfg glade doap",
  "xcu xcs xcd xba",
  // Robots, maps, music, feeds and business data
  "urdf xacro srdf dae x3d gpx kml tcx musicxml mscx mei atom opml xspf xmp graphml gexf scxml xbrl",
);

/** The extensions of auxiliary files that other formats have too, so that the content decides. */
const SHARED_EXTENSIONS = words(
  "ts ui config props targets proj filters manifest settings user snippet sitemap tasks aml rdl",
  "sch fo mml page its gc rdf owl gml sld qml mdo launch test world sdf gazebo model policy xdl drawio",
  "rss osm xlb xlc dia rc xbel rml fml jelly xpr xconf xweb nunit cd dgml myapp msbuild msbuildproj pkgproj ilproj",
  "appinstaller cscfg csdef svcmap datasource testsettings xshd machine transmission ubl cva keyx soc sod soe sog soh",
);

/** Auxiliary files in one of the formats of a property list. */
const PLIST_EXTENSIONS = words("entitlements stringsdict xcprivacy");

/** Every extension that a search looks for by default. */
export const XML_EXTENSIONS: readonly string[] = DOCUMENT_EXTENSIONS.concat(
  AUXILIARY_EXTENSIONS,
  SHARED_EXTENSIONS,
  PLIST_EXTENSIONS,
);

/** How many bytes of a file a `ContentTest` needs. */
export const HEAD_SIZE = 1024;

/** Tells from the start of a file whether it is XML. */
export type ContentTest = (head: string) => boolean;

const NAME = String.raw`[\p{L}_][\p{L}\p{N}_.-]*`;
/** XML that has a merge conflict on its first line is still XML. Markdown and HTML have comments too. */
const LEAD = String.raw`^(?:<{7}.*)?(?:\s|<!--(?:(?!-->)[^])*-->)*`;
const LONG_COMMENT = "<!--(?![^]*-->)";
const HTML_TAG = String.raw`(?:html|head|body|div|span|h\d|img|ul|script)[\s/>]`;
/** A bare start tag has to be followed by a tag, since a cast in TypeScript looks the same. */
const START_TAG = String.raw`<(?!${HTML_TAG})(?:${NAME}(?:\s+${NAME}(?::${NAME})?\s*=\s*["']|\s*\/>|\s*>\s*<)|${NAME}:${NAME}\s[^<>]*xmlns)`;
/** The head may end within the comments, or within the first tag. */
const CUT_SHORT = String.raw`(?<=[^]{${HEAD_SIZE / 4}})(?:<[^<>]*>?\s*$|$)`;
const XML_START = new RegExp(
  String.raw`${LEAD}(?:<\?xml|${LONG_COMMENT}|<!DOCTYPE\s+(?!html\b)|${START_TAG}|${CUT_SHORT})`,
  "iu",
);
/** Apple's binary format, and the older one of plain text. */
const OTHER_PLIST = /^(?:bplist|\s*(?:[{(]|\/[/*]))/;

const CONTENT_TESTS = new Map<string, ContentTest>([
  ...SHARED_EXTENSIONS.map((extension) => [extension, (head: string) => XML_START.test(head)] as const),
  ...["plist", ...PLIST_EXTENSIONS].map((extension) => [extension, (head: string) => !OTHER_PLIST.test(head)] as const),
]);

/** The test for a file with this extension, or undefined if the extension is proof enough. */
export function contentTestFor(extension: string): ContentTest | undefined {
  return CONTENT_TESTS.get(extension);
}

/** In lower case, without the dot. Empty if the name has none. */
export function extensionOf(name: string): string {
  const dot = name.lastIndexOf(".");
  return dot < 0 ? "" : name.slice(dot + 1).toLowerCase();
}

function words(...lines: readonly string[]): string[] {
  return lines.join(" ").split(" ");
}
