// The elements in which white space is text, in the vocabularies that are often written without a DTD.

function setOf(names: string): ReadonlySet<string> {
  return new Set(names.trim().split(/\s+/));
}

const XHTML_PHRASES = `
  a abbr acronym b bdi bdo big br button cite code data del dfn em font i img input ins kbd label mark output q
  ruby s samp select small span strike strong sub sup textarea time tt u var wbr`;
const XHTML_BLOCKS = `
  address caption dt figcaption h1 h2 h3 h4 h5 h6 legend listing option p plaintext pre rb rp rt script style
  summary title xmp`;
const SVG = "altGlyph desc flowDiv flowPara flowSpan script style text textArea textPath title tref tspan";
/** The elements with mixed content in DocBook 4.5, and similar ones that DocBook 5 added. */
const DOCBOOK = `
  abbrev accel ackno acronym action address alt application arg artpagenums attribution authorinitials
  bibliocoverage biblioid bibliomisc bibliomixed bibliomset bibliorelation bibliosource bridgehead buildtarget
  caption citation citebiblioid citetitle city classname classsynopsisinfo code collabname command computeroutput
  confdates confnum confsponsor conftitle constant contractnum contractsponsor contrib corpauthor corpcredit
  corpname country database date edition email emphasis entry enumidentifier enumvalue envar errorcode errorname
  errortext errortype exceptionname fax filename firstname firstterm foreignphrase funcdef funcparams
  funcsynopsisinfo function givenname glosssee glossseealso glossterm guibutton guiicon guilabel guimenu
  guimenuitem guisubmenu hardware holder honorific initializer interface interfacename invpartnumber isbn issn
  issuenum jobtitle keycap keycode keycombo keysym keyword label lineage lineannotation link literal literallayout
  lotentry manvolnum markup mathphrase medialabel member menuchoice methodname modespec modifier mousebutton
  msgaud msglevel msgorig olink option optional orgdiv orgname otheraddr othername package pagenums para paramdef
  parameter personname phone phrase pob postcode primary primaryie productname productnumber programlisting prompt
  property pubdate publishername pubsnumber quote refclass refdescriptor refentrytitle refmiscinfo refname
  refpurpose releaseinfo remark replaceable returnvalue revnumber revremark screen screeninfo secondary
  secondaryie see seealso seealsoie seeie seg segtitle seriesvolnums sgmltag shortaffil simpara state street
  structfield structname subjectterm subscript subtitle superscript surname symbol synopfragmentref synopsis
  systemitem tag td templateid term termdef tertiary tertiaryie th title titleabbrev tocback tocentry tocfront
  token trademark type typedefname ulink unionname uri userinput varname volumenum wordasword year`;
const DOCBOOK_ROOTS = `
  appendix article bibliography book chapter colophon dedication glossary part partintro preface refentry
  reference refsect1 refsection sect1 sect2 sect3 sect4 sect5 section set simplesect`;

/** What is known of the text in a vocabulary. The names are local ones. */
export interface Vocabulary {
  /** The verbatim and text elements. */
  readonly text: ReadonlySet<string>;
  /** The elements whose parent is running text, as in `<li><b>un</b><i>able</i></li>`. */
  readonly phrases?: ReadonlySet<string>;
}

const xhtml: Vocabulary = { text: setOf(XHTML_PHRASES + XHTML_BLOCKS), phrases: setOf(XHTML_PHRASES) };
const svg: Vocabulary = { text: setOf(SVG) };
const docbook: Vocabulary = { text: setOf(DOCBOOK) };
/** Names such as `address` or `a` mean other things in other vocabularies, but these seldom do. */
const other: Vocabulary = {
  text: setOf("codeblock literallayout msgblock para pre preformat programlisting screen simpara synopsis"),
};

const BY_NAMESPACE = new Map([
  ["http://www.w3.org/1999/xhtml", xhtml],
  ["http://www.w3.org/2000/svg", svg],
  ["http://docbook.org/ns/docbook", docbook],
]);
const BY_ROOT = new Map([
  ["html", xhtml],
  ["svg", svg],
]);
for (const root of setOf(DOCBOOK_ROOTS)) BY_ROOT.set(root, docbook);

/** For an element in no namespace, the name of the document's root decides. */
export function vocabularyOf(namespace: string | undefined, root: string): Vocabulary {
  return (namespace === undefined ? BY_ROOT.get(root) : BY_NAMESPACE.get(namespace)) ?? other;
}
