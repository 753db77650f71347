import { setUp } from './setup.js';

setUp(process.argv[2]);
