const { TestEnvironment } = require('jest-environment-node');

/** Adds what the programs of a failed test printed to its report. */
module.exports = class extends TestEnvironment {
  handleTestEvent({ name, test }) {
    if (name !== 'test_done') return;
    const notes = this.global.failureNotes?.splice(0) ?? [];
    if (test.errors.length === 0) return;
    for (const note of notes) test.errors.push(Object.assign(new Error(note), { stack: note }));
  }
};
