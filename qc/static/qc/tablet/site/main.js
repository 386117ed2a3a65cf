// The supervisor's screens. Each shows only where the bundle has a "site" part.

import "./checks-form.js";
import "./entries.js";
import "./go.js";
import "./materials.js";
import "./ncrs.js";
import "./record-form.js";
import "./record.js";
import "./sheet.js";
import "./tests-form.js";
import "./timers.js";
import "./zone.js";
