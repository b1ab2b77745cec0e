/** Says at the end which carrier could not run, and why. Where REQUIRE_CARRIERS names it, that fails the run. */
export default class SkipReporter {
  skipped = new Map();

  onTestEnd(test, result) {
    const reason = [...test.annotations, ...result.annotations].find(
      ({ type }) => type === 'skip',
    )?.description;
    if (result.status === 'skipped' && reason)
      this.skipped.set(`${test.parent.project().name}: ${reason}`, test.parent.project().use.carrier);
  }

  async onEnd({ status }) {
    for (const message of this.skipped.keys()) console.log(`NOT RUN on ${message}`);
    const required = process.env.REQUIRE_CARRIERS?.split(',') ?? [];
    return { status: [...this.skipped.values()].some((name) => required.includes(name)) ? 'failed' : status };
  }

  printsToStdio() {
    return false;
  }
}
