// The Set up panel: fills #setup, and #setup-count on its tab.
