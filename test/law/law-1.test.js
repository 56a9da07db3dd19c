import { testScenarios } from './scenarios.js';

describe('an incremental build equals a clean build', () => testScenarios(0));
