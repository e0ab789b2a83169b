import { join } from "node:path";
import { folderWith } from "../support/places";
import { rowsOf } from "./manifest";

test("a suite without a manifest is listed from xmlconf.xml", () => {
  const suite = folderWith({
    "xmlconf.xml": '<!DOCTYPE TESTSUITE [<!ENTITY part SYSTEM "part/list.xml">]><TESTSUITE>&part;</TESTSUITE>',
    "part/list.xml": `<TEST ID="both" TYPE="valid" URI="a.xml" OUTPUT="out/a.xml"/>
      <TEST ID="old" TYPE="not-wf" URI="b.xml" EDITION="1 2 3 4" NAMESPACE="no"/>
      <TEST ID="optional" TYPE="error" URI="c.xml"/>
      <TEST ID="later" TYPE="valid" URI="d.xml" VERSION="1.1"/>
      <TEST ID="later-names" TYPE="valid" URI="e.xml" RECOMMENDATION="NS1.1"/>`,
  });
  expect(rowsOf(suite)).toEqual([
    {
      id: "both",
      type: "valid",
      path: join("part/a.xml"),
      output: join("part/out/a.xml"),
      editions: [2, 5],
      namespaces: true,
    },
    { id: "old", type: "not-wf", path: join("part/b.xml"), output: null, editions: [2], namespaces: false },
  ]);
});
