import type { Report } from '@proxfleet/jobs/internal';
import { render } from 'preact';
import 'uplot/dist/uPlot.min.css';
import { App } from './live/app.js';
import { ReportPage } from './report-page.js';
import './styles/base.css';
import './styles/layout.css';
import './styles/controls.css';
import './styles/data.css';
import './styles/tables.css';
import './styles/charts.css';
import './styles/editor.css';

// The same script is the report if the page carries one, and else the live dashboard.
const data = document.getElementById('report')?.textContent;
const root = document.body.appendChild(document.createElement('div'));
render(data ? <ReportPage report={JSON.parse(data) as Report} /> : <App />, root);
