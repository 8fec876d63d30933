//! A terminal console and scripting host for spaceflight hazard analysis.
