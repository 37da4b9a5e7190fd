// Each of these modules fills its own place in the page.
import "./tabs.js";
import "./header.js";
import "./drop.js";
import "./findings/main.js";
import "./scene/main.js";
import "./setup/main.js";
import "./trial/main.js";
import { connect } from "./store.js";

connect();
