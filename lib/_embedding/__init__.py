"""The Python half of embedding Taipan in JavaScript. Nothing here is for programs to import."""
