import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { ProxfleetError } from '@proxfleet/core';
import type { History } from '../../run/history/history.js';
import type { ResultView } from './view.js';

/** The data that `report.html` carries. */
export interface Report {
  version: 1;
  result: ResultView;
  history?: History;
}

let parts: { script: string; style: string } | undefined;

/** The build puts apps/dashboard's script and style sheet here. */
function readPart(name: string): string {
  try {
    return readFileSync(createRequire(import.meta.url).resolve(`#page/${name}`), 'utf8');
  } catch (cause) {
    const message = `The dashboard's ${name} is missing. Run \`npm run build\`.`;
    throw new ProxfleetError('environment', message, { cause });
  }
}

/** Only the page's own script and style may run, by their hashes, and nothing may be loaded. */
function compose(connections: string, data = ''): { html: string; policy: string } {
  const { script, style } = (parts ??= {
    script: readPart('page.js'),
    style: readPart('page.css'),
  });
  const hash = (text: string) => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
  const policy = [
    "default-src 'none'",
    `script-src ${hash(script)}`,
    `style-src ${hash(style)}`,
    'img-src data:',
    `connect-src ${connections}`,
    "base-uri 'none'",
    "form-action 'none'",
  ].join('; ');
  const html = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>proxfleet</title>
<style>${style}</style>
</head>
<body>
<noscript>This page needs JavaScript.</noscript>
${data}<script>${script}</script>
</body>
</html>
`;
  return { html, policy };
}

/** The dashboard, which holds no data, and the content security policy to serve it with. */
export function livePage(): { html: string; policy: string } {
  return compose("'self'");
}

/** The text of `report.html`. */
export function reportPage(content: Omit<Report, 'version'>): string {
  const report: Report = { version: 1, ...content };
  // With no "<" in it, no name can end the element.
  const json = JSON.stringify(report).replaceAll('<', '\\u003c');
  return compose("'none'", `<script type="application/json" id="report">${json}</script>\n`).html;
}
