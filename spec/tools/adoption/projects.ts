// Small projects, shaped like the repositories that people run xmlvet on.

const XML = '<?xml version="1.0" encoding="utf-8"?>\n';
const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
const SVG = 'xmlns="http://www.w3.org/2000/svg"';
const SVG_11 = '<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "http://www.w3.org/Graphics/SVG/1.1/DTD/svg11.dtd"';
const XSLT = '<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">';

export const many = (count: number, entry: (index: number) => [string, string]) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => entry(index)));

const pom = (name: string) =>
  `${XML}<project xmlns="urn:pom" ${XSI}\n  xsi:schemaLocation="urn:pom https://example.org/pom.xsd"><name>${name}</name></project>`;
const topic = (body: string) => `${XML}<!DOCTYPE topic PUBLIC "-//OASIS//DTD DITA Topic//EN" "topic.dtd">\n${body}`;

interface Project {
  /** The files that a first run has to check, and all others. */
  xml: Record<string, string | Uint8Array>;
  other?: Record<string, string | Uint8Array>;
  /** The file and code of each error. */
  errors?: string[];
  summary: string;
}

export const MANUAL_DTD = `<!ELEMENT chapter (title, para*)> <!ELEMENT title (#PCDATA)> <!ELEMENT para (#PCDATA | xref)*>
<!ELEMENT xref EMPTY> <!ATTLIST xref linkend IDREF #REQUIRED>`;

export const PROJECTS: Record<string, Project> = {
  android: {
    xml: {
      "app/src/main/AndroidManifest.xml": `${XML}<manifest xmlns:android="urn:a"><application android:label="@string/name"/></manifest>`,
      "app/src/main/res/values/strings.xml": `${XML}<!DOCTYPE resources [<!ENTITY app "Notes">]>\n<resources><string name="name">&app;</string></resources>`,
      "app/src/main/res/values-de/strings.xml": `${XML}<resources><string name="both">Dies & das</string></resources>`,
    },
    other: { ".gitignore": "build/\n", "app/build/merged.xml": "<", ".idea/workspace.xml": "<", "build.gradle": "" },
    errors: ["app/src/main/res/values-de/strings.xml unescaped-ampersand"],
    summary: "2 well formed without a DTD, 1 not well formed (1 ignored folder)",
  },
  dotnet: {
    xml: {
      "App/App.csproj": '\ufeff<Project Sdk="Microsoft.NET.Sdk">\r\n</Project>\r\n',
      "App/App.config": Buffer.from('\ufeff<?xml version="1.0" encoding="utf-16"?><configuration/>', "utf16le"),
      "App/Main.xaml": '<Window xmlns="urn:wpf" xmlns:x="urn:x" x:Class="App.Main"/>',
      "App/Strings.resx": `${XML}<root/>`,
      "App/Strings.de.xlf": `${XML}<xliff version="1.2"/>`,
      "Directory.Build.props": "\ufeff<Project>\r\n  <PropertyGroup/>\r\n</Project>",
      "NuGet.Config": "<!-- Feeds -->\n<configuration/>",
      "long.targets": `<!-- ${"Licence ".repeat(200)}-->\n<Project/>`,
      "cut.targets": `<!-- ${"Licence ".repeat(126)}-->\n<Project Sdk="a"/>`,
      "help.xhtml": '<!DOCTYPE html SYSTEM "about:legacy-compat"><html/>',
    },
    other: {
      ".gitignore": "[Oo]bj/\r\n",
      "App/obj/App.g.props": "<Project>",
      "tools/lint.config": "strict = true",
      "java.props": "a=<b>",
    },
    summary: "10 well formed without a DTD (1 ignored folder)",
  },
  maven: {
    xml: {
      ...many(200, (index) => [`module-${index}/pom.xml`, pom(`m${index}`)]),
      "src/main/xsd/order.xsd":
        '<!DOCTYPE xs:schema PUBLIC "-//W3C//DTD XMLSCHEMA 200102//EN" "XMLSchema.dtd">\n<schema xmlns="urn:xs"/>',
    },
    summary: "201 well formed without a DTD (201 warnings)",
  },
  qt: {
    xml: {
      "i18n/app_de.ts": `${XML}<!DOCTYPE TS>\n<TS version="2.1"><context><name>Main</name></context></TS>`,
      "icons.qrc": '<!DOCTYPE RCC><RCC version="1.0"><qresource/></RCC>',
      "main.ui": '<ui version="4.0"><class>Main</class></ui>',
      "style.xml": `${XML}<!DOCTYPE QtCreatorCodeStyle>\n<qtcreator/>`,
    },
    other: {
      "web/main.ts": '/// <reference types="node" />\nlet less = 1 < 2;',
      "web/cast.ts": "<any>window.app;",
      "web/generic.ts": "<T>(value: T) => value;",
      "web/empty.ts": "",
      "video.ts": new Uint8Array([0x47, 0x40, 0, 0x10, 0xff, 0x3c]),
      "Main.qml": "import QtQuick\nItem {}",
      "mac/Info.plist": "bplist00\xd1",
      "mac/App.entitlements": "bplist00\xd1",
      "site/a.page": '<div class="a">Tom & Jerry<br></div>',
      "site/b.page": "<!-- Draft -->\n# Tom & Jerry",
      "symbian/app.rss": "#include <appinfo.rh>",
    },
    summary: "4 well formed without a DTD",
  },
  ros: {
    xml: {
      "package.xml": `${XML}<?xml-model href="http://example.org/package_format3.xsd"?>\n<package format="3"/>`,
      "launch/robot.launch": '<launch>\n  <node pkg="a" name="$(arg name)"/>\n</launch>',
      "urdf/arm.urdf.xacro": '<robot xmlns:xacro="urn:xacro"><xacro:property name="w" value="${2*pi}"/></robot>',
      "urdf/base.urdf": '<robot name="base"><link name="a"></robot>',
    },
    other: { "config/view.rviz": "Panels: []", "test/unit.test": "#!/bin/sh" },
    errors: ["urdf/base.urdf mismatched-end-tag"],
    summary: "3 well formed without a DTD, 1 not well formed (1 warning)",
  },
  odoo: {
    xml: {
      ...many(300, (index) => [
        `addons/a${index}/views.xml`,
        `${XML}<odoo><t t-if="a &lt; ${index}">{{ name }}</t></odoo>`,
      ]),
      "rng/view.rng": '<grammar xmlns="http://relaxng.org/ns/structure/1.0"/>',
    },
    summary: "301 well formed without a DTD",
  },
  docbook: {
    xml: {
      "guide/book.xml": `${XML}<!DOCTYPE book [<!ENTITY % all SYSTEM "../entities.ent"> %all;]>\n<book xmlns="urn:db" xmlns:l="urn:l">&intro;&legal;</book>`,
      "guide/chapters/intro.xml": '<chapter l:href="#a">&product;</chapter>\n<chapter>&prodcut;</chapter>',
      "common/legal.xml": '<?xml encoding="UTF-8"?>\nAll rights of &product; reserved.',
      "style/html.xsl": `<!DOCTYPE xsl:stylesheet [<!ENTITY nbsp "&#160;">]>\n${XSLT}&nbsp;</xsl:stylesheet>`,
    },
    other: {
      "entities.ent":
        '<!ENTITY product "Notes"> <!ENTITY intro SYSTEM "guide/chapters/intro.xml"> <!ENTITY legal SYSTEM "common/legal.xml">',
    },
    errors: ["guide/chapters/intro.xml entity-not-declared"],
    summary: "2 well formed without a DTD, 2 invalid",
  },
  dita: {
    xml: {
      ...many(120, (index) => [`topics/${index % 7}/t${index}.dita`, topic(`<topic id="t${index}"/>`)]),
      "print.ditaval": `${XML}<val><prop action="exclude"/></val>`,
    },
    errors: Array.from({ length: 120 }, (_, index) => `topics/${index % 7}/t${index}.dita dtd-not-read`),
    summary: "1 well formed without a DTD, 120 invalid",
  },
  tei: {
    xml: {
      "letters/1.xml": `${XML}<?xml-model href="../tei.rng"?>\n<?xml-model href="../rules.sch"?>\n<TEI><p xml:id="a"/></TEI>`,
      "letters/2.xml": `${XML}<?xml-model href='../tei.rng'?>\n<TEI><p xml:id="a"/><p xml:id="a"/></TEI>`,
      "project.odd": "<TEI/>",
      "rules.sch": '<sch:schema xmlns:sch="http://purl.oclc.org/dsdl/schematron"/>',
    },
    other: { "board.sch": "EESchema Schematic File Version 4" },
    errors: ["letters/2.xml duplicate-id"],
    summary: "3 well formed without a DTD, 1 invalid (2 warnings)",
  },
  invoices: {
    xml: {
      "examples/ubl.XML": `${XML}<Invoice xmlns:s="http://www.w3.org/2001/XMLSchema-instance" s:noNamespaceSchemaLocation="a.xsd"/>`,
      "examples/plain.xml": `${XML}<Invoice xmlns:own="urn:own" own:schemaLocation="the cellar"/>`,
      "xslt/view.xslt": `${XSLT}</xsl:stylesheet>`,
    },
    summary: "3 well formed without a DTD (1 warning)",
  },
  icons: {
    xml: {
      "plain.svg": `<svg ${SVG}/>`,
      "drawn.svg": `${XML}${SVG_11} [<!ENTITY ns "urn:ai">]>\n<svg ${SVG} xmlns:i="&ns;" i:zoom="1"><use xlink:href="#a"/></svg>`,
      "extended.svg": `${SVG_11} [<!ELEMENT note EMPTY>]>\n<svg ${SVG}><note/></svg>`,
      "old.svg": `<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 20010904//EN"\n"http://www.w3.org/TR/2001/REC-SVG-20010904/DTD/svg10.dtd"><svg ${SVG}/>`,
      "space.svg": `${SVG_11}>\n<svg ${SVG}><text>a&nbsp;b</text></svg>`,
      "unbound.svg": `${SVG_11}>\n<svg ${SVG} inkscape:label="a"/>`,
    },
    errors: ["space.svg entity-not-declared", "unbound.svg unbound-prefix"],
    summary: "4 well formed without a DTD, 2 invalid",
  },
  // One common fault, many that differ only in a name, and near the end one typo.
  manual: {
    xml: many(29, (index) => {
      const paras = '<para role="note">Text</para>\n'.repeat(9);
      const references = index < 19 ? `<para><xref linkend="a${index}"/><xref linkend="b${index}"/></para>\n` : "";
      const typo = index === 27 ? "<pare>Text</pare>\n" : "";
      const text = `<!DOCTYPE chapter SYSTEM "manual.dtd">\n<chapter>\n<title>T</title>\n${paras}${references}${typo}</chapter>`;
      return [`ch${index + 10}.xml`, text];
    }),
    other: { "manual.dtd": MANUAL_DTD },
    errors: Array.from({ length: 29 }, (_, index) =>
      [
        ...Array(9).fill("attribute-not-declared"),
        ...(index < 19 ? ["dangling-idref", "dangling-idref"] : []),
        ...(index === 27 ? ["element-not-declared"] : []),
      ].map((code) => `ch${index + 10}.xml ${code}`),
    ).flat(),
    summary: "29 invalid",
  },
};

export const folderOf = ({ xml, other }: Project) => ({ ...xml, ...other });
