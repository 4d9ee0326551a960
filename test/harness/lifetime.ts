type Task = () => unknown;

const fileTasks: Task[] = [];
const testTasks: Task[] = [];
const checks: Task[] = [];
const notes: string[] = (globalThis.failureNotes = []);
let currentTasks = fileTasks;

/** Runs `task` when the current test ends, or the file if no test is running. The newest runs first. */
export function onCleanUp(task: Task) {
  currentTasks.push(task);
}

/** What `start` starts lives until the file ends, even if a test is running. */
export async function forWholeFile<T>(start: () => Promise<T>) {
  const before = currentTasks;
  currentTasks = fileTasks;
  try {
    return await start();
  } finally {
    currentTasks = before;
  }
}

/** Runs `check` once all that the current test started has ended. */
export function afterCleanUp(check: Task) {
  checks.push(check);
}

/** Shown only if the current test fails. */
export function noteForFailure(heading: string, text: string) {
  if (text.trim()) notes.push(`--- ${heading}\n${text.slice(-6000)}`);
}

async function runAll(...lists: Task[][]) {
  const errors = [];
  for (const tasks of lists) {
    while (tasks.length > 0) {
      try {
        await tasks.pop()();
      } catch (error) {
        errors.push(error);
      }
    }
  }
  if (errors.length > 0) throw errors[0];
}

export function beginTest() {
  currentTasks = testTasks;
}

export async function endTest() {
  currentTasks = fileTasks;
  await runAll(testTasks, checks);
}

export async function endFile() {
  await runAll(fileTasks);
}
