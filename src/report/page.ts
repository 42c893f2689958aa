import { Markup, markup, type Part } from "./markup";
import { followPointer } from "./pointing";
import { STYLES } from "./styles";

/** The page can load nothing and send nothing. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/** One HTML file that needs no other. Each section is about one function. */
export function drawPage(title: string, preface: Part, sections: readonly Part[]): string {
  const articles = sections.map(
    (section, index) => markup`<article data-scope="${index}">${section}</article>\n`,
  );
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>${title}</title>
<style>${new Markup(STYLES)}</style>
</head>
<body class="report">
<h1>${title}</h1>
${preface}
${articles}<script>(${new Markup(followPointer.toString())})(document);</script>
</body>
</html>
`.text;
}
