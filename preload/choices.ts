export const REPORT_FORMATS = ['html', 'md', 'csv', 'json', 'benchfmt'] as const;
export type ReportFormat = (typeof REPORT_FORMATS)[number];

export const SORT_KEYS = ['date', 'name', 'kind', 'cycles', 'heap', 'cpu', 'pause'] as const;
export type SortKey = (typeof SORT_KEYS)[number];

/** The formats of a report that is only to be read. */
export const DOCUMENT_FORMATS = ['html', 'md'] as const;
export const SURVEY_FORMATS = ['html', 'md', 'csv', 'json'] as const;
