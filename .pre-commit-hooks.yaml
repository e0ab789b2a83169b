- id: xmlvet
  name: xmlvet
  description: Checks that XML files are well formed, and valid if they name a DTD
  entry: xmlvet --only-xml
  language: node
  files: (?i)\.(xml|nxml|dbk|docbook|dita|ditamap|bookmap|xhtml|svg|plist|xsd|rng|nvdl|isosch|xsl|xslt|xspec|xpl|xproc|xslfo|wsdl|wadl|xjb|edmx|csdl|ditaval|odd|tei|opf|ncx|smil|mathml|xlf|xliff|sdlxliff|mqxliff|tmx|tbx|srx|csl|fb2|fodt|fods|fodp|fodg|csproj|vbproj|fsproj|vcxproj|vcproj|vcxitems|shproj|projitems|sqlproj|wixproj|wapproj|jsproj|njsproj|pyproj|dcproj|sfproj|ccproj|esproj|shfbproj|slnx|pubxml|nuspec|resx|resw|xaml|axaml|axml|ruleset|runsettings|dotsettings|natvis|appxmanifest|vsixmanifest|vsct|vstemplate|wxs|wxi|wxl|dbml|rdlc|ps1xml|psc1|admx|adml|wprp|pom|tld|jspx|tagx|fxml|jrxml|jnlp|iml|xmi|ecore|genmodel|bpmn|dmn|cmmn|storyboard|xib|xcscheme|xcworkspacedata|qrc|qhp|qhcp|kcfg|glade|doap|xcu|xcs|xcd|xba|urdf|xacro|srdf|dae|x3d|gpx|kml|tcx|musicxml|mscx|mei|atom|opml|xspf|xmp|graphml|gexf|scxml|xbrl|ts|ui|config|props|targets|proj|filters|manifest|settings|user|snippet|sitemap|tasks|aml|rdl|sch|fo|mml|page|its|gc|rdf|owl|gml|sld|qml|mdo|launch|test|world|sdf|gazebo|model|policy|xdl|drawio|rss|osm|xlb|xlc|dia|rc|xbel|rml|fml|jelly|xpr|xconf|xweb|nunit|cd|dgml|myapp|msbuild|msbuildproj|pkgproj|ilproj|appinstaller|cscfg|csdef|svcmap|datasource|testsettings|xshd|machine|transmission|ubl|cva|keyx|soc|sod|soe|sog|soh|entitlements|stringsdict|xcprivacy)$
  # One process reads each DTD once, and starts threads if that pays.
  require_serial: true
