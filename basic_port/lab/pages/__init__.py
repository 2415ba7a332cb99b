"""The pages of a lab, for the student and for the teacher."""
