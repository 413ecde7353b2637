"""A module for each mechanism. It may have a `router` of pages, `TABS` for the menu, `HOMES` that say where each
kind of process is seen, `highlights` for its market's card on the front page, and `suggestions` for forms."""
