mod obj;
mod writing;
