import { beginTest, endFile, endTest } from '#test/harness/lifetime';

beforeEach(beginTest);
afterEach(endTest);
afterAll(endFile);
