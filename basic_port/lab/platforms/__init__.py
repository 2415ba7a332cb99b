"""The files of Moodle, Canvas and Classroom: class lists, downloads and uploads."""
