// Where xmllint says otherwise. docs/conformance.md gives the clause for each kind, and findings.spec.ts pins our answer.
const { parse } = require("../../../dist");

const XSI = "http://www.w3.org/2001/XMLSchema-instance";
const MUSIC_REFERENCES = ["part", "instrument", "midi-instrument", "midi-device", "play", "instrument-change"];
/** The places in BPMN where a repeated element comes before a repeated substitution group. */
const SUBSTITUTES_OUT_OF_ORDER = [
  /^<(\w+:)?data(In|Out)putAssociation> goes before <(\w+:)?(potentialOwner|performer|humanPerformer)>/,
  /^<(\w+:)?laneSet> goes before <(\w+:)?(\w*(task|Event|Gateway)|sequenceFlow|subProcess)> in <(\w+:)?(sub)?process>/i,
];

function elementsOf(text) {
  const root = parse(text).documentElement;
  return [root, ...root.getElementsByTagName("*")];
}

/** Whether the element that xmllint's message names holds a CDATA section like this. */
function hasSection(text, message, form) {
  const [, name] = /^Element '(?:\{.*?\})?(.*?)'/.exec(message);
  return elementsOf(text).some(
    ({ localName, childNodes }) =>
      localName === name &&
      childNodes.some(({ nodeName, nodeValue }) => nodeName === "#cdata-section" && form.test(nodeValue)),
  );
}

/** Whether an `id` attribute has the ID that a diagnostic misses. In MusicXML, some of that name are references. */
function hasId(text, { message }) {
  const [, id] = /the ID "(.*)", which/.exec(message);
  return elementsOf(text).some(
    (each) => each.getAttribute("id")?.trim() === id && !MUSIC_REFERENCES.includes(each.tagName),
  );
}

/** Each tells whether a message of xmllint is of its kind. */
const ONLY_XMLLINT = {
  "a blank CDATA section between elements": (message, text) =>
    message.endsWith("because the content type is 'element-only'.") && hasSection(text, message, /^[ \t\n]*$/),
  "an empty CDATA section in an empty element": (message, text) =>
    message.endsWith("Character content is not allowed, because the content type is empty.") &&
    hasSection(text, message, /^$/),
  "white space around a date": (message) =>
    /: '(?=[^']*\s)[ \t\r\n]*-?\d{4,}-\d\d-\d\d[-+T\d:.Z]*[ \t\r\n]*' is not a valid value of .*date(time)?'\.$/i.test(
      message,
    ),
  "white space around a long or an unsignedInt": (message) =>
    /: '(?=[^']*\s)[ \t\r\n]*-?\d+[ \t\r\n]*' is not a valid value of the atomic type '(xs:(long|int|unsignedInt)|.*ST_(\w*Coordinate\w*|DrawingElementId|WrapDistance))'\.$/.test(
      message,
    ),
  "white space before an xsi:type": (message) =>
    /instance\}type': The QName value '[ \t\r\n]+\w+:\w+\s*' has no corresponding namespace declaration/.test(message),
  "a number of more than 24 digits": (message) =>
    /: '[-+]?\d{25,}' is not a valid value of the (local )?(atomic|union) type/.test(message),
  "a sign on an unsigned number": (message) =>
    /: '(\+\d+|-0+)' is not a valid value of .*(xs:unsigned\w+|ST_(TwipsMeasure|HpsMeasure|\w*PointMeasure|UnsignedDecimalNumber|DrawingElementId|WrapDistance))'\.$/.test(
      message,
    ),
  "a name of the fifth edition": (message) =>
    /: '𝒳+' is not a valid value of the atomic type 'xs:(QName|NCName|ID|IDREF|NMTOKEN)'\.$/u.test(message),
  "a URI with an empty port": (message) =>
    /: '\w+:\/\/[\w.-]+:\/[^']*' is not a valid value of the atomic type 'xs:anyURI'\.$/.test(message),
  "an undeclared root with an xsi:type": (message, text) =>
    message.endsWith("No matching global declaration available for the validation root.") &&
    elementsOf(text)[0].hasAttributeNS(XSI, "type"),
};

/** Each tells whether a diagnostic of ours is of its kind. */
const ONLY_XMLVET = {
  "an IDREF to no ID": (diagnostic, text) => diagnostic.code === "dangling-idref" && !hasId(text, diagnostic),
  "an xsi:nil that is no boolean, on an undeclared element": ({ code, message }) =>
    code === "invalid-nil" && message.includes('nil="no" is not a boolean'),
  "a schema hint that is no URI": ({ code, message }) =>
    code === "invalid-value" && /^\w+:(noNamespaceS|s)chemaLocation=".* not a URI/.test(message),
  "an element after a repeated substitution group that it should precede": ({ message }) =>
    SUBSTITUTES_OUT_OF_ORDER.some((form) => form.test(message)),
};

/** Names the kinds that explain every complaint of the side that rejects the text, or returns null. */
function knownKinds(text, ours, theirs) {
  const [complaints, kinds] = ours.length > 0 ? [ours, ONLY_XMLVET] : [theirs, ONLY_XMLLINT];
  const names = complaints.map((complaint) => Object.keys(kinds).find((name) => kinds[name](complaint, text)));
  return names.length === 0 || names.includes(undefined) ? null : [...new Set(names)];
}

module.exports = { knownKinds };
