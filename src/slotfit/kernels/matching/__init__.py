"""Assignments of jobs to slots, where a job has several windows."""
