import "./forms.js";
import "./live.js";
import "./signing.js";

document.querySelector('.menu [aria-current="page"]')?.scrollIntoView({ inline: "center", block: "nearest" });
